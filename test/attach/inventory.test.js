import { expect } from 'chai';
import { dirname, join } from 'node:path';
import { InputError } from '#src/common/errors.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { Faults } from '#src/targets/attach/faults.js';
import { loadInventory } from '#src/targets/attach/inventory.js';
import { scratchFile } from '../support/command.js';

const { topology } = scenarioFromDocument({
  protection: 'none',
  links: [{ between: ['A', 'B'] }, { between: ['A', 'B'] }, { between: ['B', 'C'] }],
});

const INVENTORY = `switches:
  A: { address: 127.0.0.1:9559, deviceId: 1, generator: { port: 30, interface: veth9 } }
  B: { address: '[::1]:9559', deviceId: 1 }
  C: { address: 'unix:c.sock', deviceId: 0 }
  Spare: { address: localhost:1, deviceId: 0 }
links:
  - { between: [B, A], ports: [11, 12] }
  - { between: [A, B], ports: [13, 14] }
  - { between: [B, C], ports: [15, 0] }
  - { between: [C, Spare], ports: [1, 1] }
hosts:
  h1: { port: 5, interface: veth0 }
  C: { port: 508, interface: eth1, namespace: lab }
`;

const load = (text) => loadInventory(scratchFile('lab.yaml', text), topology, 'attach');

describe('an inventory', () => {
  it('gives the topology its real ports, whichever way round a link is written', () => {
    const inventory = load(INVENTORY);
    expect(inventory.topology.links.map(({ ports }) => ports)).to.deep.equal([
      [12, 11],
      [13, 14],
      [15, 0],
    ]);
    expect(inventory.topology.hosts.map(({ port }) => port)).to.deep.equal([5, 508, 508]);
    expect(inventory.jacks.map((jack) => jack?.interface)).to.deep.equal(['veth0', undefined, 'eth1']);
    expect(inventory.switches.map(({ generatorPort }) => generatorPort)).to.deep.equal([30, 509, 509]);
    expect(inventory.switches[2].address).to.equal(`unix:${join(dirname(inventory.locate().file), 'c.sock')}`);
  });

  for (const name of ['__proto__', 'constructor', '1.10', '007']) {
    it(`finds a switch and its host by the name ${name}`, () => {
      const named = scenarioFromDocument({ protection: 'none', links: [{ between: [name, 'B'] }] }).topology;
      const text = `switches:
  ${name}: { address: 127.0.0.1:1, deviceId: 7 }
  B: { address: 127.0.0.1:2, deviceId: 8 }
links: [{ between: [${name}, B], ports: [3, 4] }]
hosts: { ${name}: { port: 5, interface: veth0 } }`;
      const { switches, jacks } = loadInventory(scratchFile('lab.yaml', text), named, 'attach');
      expect(switches.map(({ deviceId }) => deviceId)).to.deep.equal([7, 8]);
      expect(jacks.map((jack) => jack?.interface)).to.deep.equal(['veth0', undefined]);
    });
  }

  it("takes a Tofino's generator port from its packet generator", () => {
    const { switches, cpuPort } = load(`${INVENTORY}cpuPort: 320\ntofino: { server: stratum }`);
    expect([cpuPort, ...switches.map(({ generatorPort }) => generatorPort)]).to.deep.equal([320, 30, 68, 68]);
  });

  const mistakes = [
    ['  B: {', '  b: {', /lab\.yaml:\d+:\d+: the scenario's switch "B" is not here\. Is it "b"\?/],
    ['[B, C]', '[A, C]', /the scenario's link "B-C" is not here/],
    ['[13, 14]', '[13, 11]', /lab\.yaml:8:36: port 11 of "B" is for both link A-B#1 and link A-B#2/],
    ['port: 5,', 'port: 510,', /port 510 of "A" is for both the CPU port and host h1/],
    ['[15, 0]', '[15, 512]', /lab\.yaml:9:\d+: "ports" must be at most 511/],
    ["'[::1]:9559'", '127.0.0.1:9559', /"B" has the address and device ID of "A"/],
    ['127.0.0.1:9559', '127.0.0.1', /lab\.yaml:2:17: "address" must be HOST:PORT or unix:PATH/],
    ['127.0.0.1:9559', '127.0.0.1:95590', /must have a port up to 65535/],
    ['deviceId: 1, g', 'deviceID: 1, g', /unknown key "deviceID"\. Did you mean "deviceId"\?/],
    ['interface: veth0', 'interface: "a b"', /"interface" must be a network interface's name/],
    ['interface: veth9', 'namespace: lab', /needs an "interface" too/],
    ['hosts:', 'tls: { cert: a.pem }\nhosts:', /needs both "cert" and "key"/],
    ['hosts:', 'tls: { ca: lab.yaml }\nhosts:', /"lab\.yaml" is not a PEM file/],
    ['hosts:', 'tofino: { server: stratum }\nhosts:', /a Tofino needs "cpuPort"/],
    [INVENTORY, '- a list', /an inventory has the keys/],
  ];
  for (const [right, wrong, message] of mistakes) {
    it(`is refused for ${JSON.stringify(wrong)}`, () => {
      expect(() => load(INVENTORY.replace(right, wrong))).to.throw(InputError, message);
    });
  }

  it('must be given', () => {
    expect(() => loadInventory(undefined, topology, 'tofino')).to.throw(
      InputError,
      '--target tofino needs --inventory',
    );
  });
});

describe('faults on attached switches', () => {
  it('are mended at the end, even one still being made, and one that cannot be is reported', async () => {
    const calls = [];
    const faults = new Faults(topology, async ({ id }, up) => {
      await new Promise((resolve) => setImmediate(resolve));
      calls.push(`${id} ${up ? 'up' : 'down'}`);
      if (up && id === 4) throw new Error('stuck');
    });
    await Promise.all([faults.set(0, false), faults.set(0, true), faults.set(4, false)]);
    void faults.set(1, false);
    expect(await faults.mendAll()).to.deep.equal(['Link B-C may still be broken: stuck']);
    expect(calls.filter((call) => call.startsWith('0'))).to.deep.equal(['0 down', '0 up']);
    expect(calls.filter((call) => call.startsWith('1'))).to.deep.equal(['1 down', '1 up']);
  });
});
