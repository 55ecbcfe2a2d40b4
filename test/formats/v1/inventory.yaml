version: 1
switches:
  A: { address: 127.0.0.1:9559, deviceId: 1, generator: { port: 30, interface: veth10 } }
  B: { address: '[::1]:9560', deviceId: 2, generator: { port: 30, interface: veth11, namespace: lab } }
  C: { address: 'unix:c.sock', deviceId: 3, generator: { fromSwitch: [ticks, port-down] } }
  Höfn: { address: localhost:9562, deviceId: 4, generator: { port: 30, interface: veth13 } }
links:
  - { between: [B, A], ports: [11, 12] }
  - { between: [B, C], ports: [13, 14] }
  - { between: [C, Höfn], ports: [15, 16] }
  - { between: [Höfn, A], ports: [17, 18] }
hosts:
  phone: { port: 1, interface: veth0 }
  server: { port: 2, interface: veth1, namespace: lab }
cpuPort: 255
electionId: 9
timeout: 4s
faults: { fail: ./cut.sh, restore: ./mend.sh }
