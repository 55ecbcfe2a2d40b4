export const TOFINO_SCENARIO = { protection: 'none', links: [{ between: ['A', 'B'] }, { between: ['A', 'C'] }] };

/** A has its own generator, in pipe 2. B is fed over a cable, and C by packet-out. */
export const TOFINO_INVENTORY = `tofino: { server: bf_switchd, pktgenPort: 324, ports: { speed: 10G } }
cpuPort: 320
faults: { fail: ./cut.sh, restore: ./mend.sh }
switches:
  A:
    address: 127.0.0.1:9559
    deviceId: 0
    generator: { fromSwitch: [ticks, port-down] }
    ports: { 256: { speed: 100G, fec: reed-solomon, autoNegotiation: false } }
  B: { address: 127.0.0.1:9560, deviceId: 0, generator: { port: 4, interface: eth2 } }
  C:
    address: 127.0.0.1:9561
    deviceId: 0
    ports: { 256: { speed: 25G, fec: firecode, autoNegotiation: true } }
links:
  - { between: [A, B], ports: [256, 0] }
  - { between: [A, C], ports: [264, 256] }
hosts:
  A: { port: 260, interface: eth1 }
`;
