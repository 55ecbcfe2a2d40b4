import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { ownProgram } from '#src/controller/programs.js';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { scratchFile } from '../support/command.js';
import { runSquare } from '../support/square.js';

function editedBaseline(from, to) {
  const source = readFileSync(ownProgram('baseline', 'v1model'), 'utf8');
  expect(source).to.include(from);
  return scratchFile('edited.p4', source.replace(from, to));
}

describe('the embedded network', () => {
  const wire = (link, flow) =>
    runSquare({
      links: [{ between: ['A', 'C'], ...link }],
      flows: [{ name: 'f', from: 'A', to: 'C', ...flow }],
      events: [],
      detection: { mode: 'port-down' },
    });

  it('adds the time to send a frame to the delay', async () => {
    const { flows } = await wire({ delay: '2ms', bandwidth: '8Mbps' }, { size: 496 });
    expect(flows[0].latencyMs).to.deep.equal({ before: 2.5, after: null, max: 2.5 });
  });

  it('delivers what the bandwidth and the queue allow, and drops the rest', async () => {
    const { flows, links } = await wire({ bandwidth: '2Mbps', queue: 10 }, { size: 496 });
    expect(flows[0].received).to.be.closeTo(300 / 2 + 10, 1);
    expect(flows[0].latencyMs.max).to.be.closeTo(22.1, 1);
    expect(links[0]).to.include({ from: 'A', packets: flows[0].received, queueDrops: flows[0].lost });
  });

  it('loses the packets that are on a wire when it is cut', async () => {
    const links = [{ between: ['A', 'B'] }, { between: ['B', 'C'], delay: '5ms' }];
    const { flows } = await runSquare({ links });
    expect(flows[0].received).to.equal(95);
  });

  it('gives the same result for the same seed, and another for another', async () => {
    const [first, again, other] = [
      await runSquare({ seed: 5 }),
      await runSquare({ seed: 5 }),
      await runSquare({ seed: 6 }),
    ];
    expect(again).to.deep.equal(first);
    expect(other.timeline).to.not.deep.equal(first.timeline);
  });

  for (const [name, protection] of [
    ['ring8', 'ring'],
    ['ring8', 'controller'],
    ['rfc9860-fig2', 'mofrr'],
  ]) {
    it(`gives the same result over gRPC and in process for ${name} under ${protection}`, async () => {
      const scenario = await loadScenario(name, { protection });
      expect(await emulate(scenario, { transport: 'grpc' })).to.deep.equal(
        await emulate(scenario, { transport: 'in-process' }),
      );
    });
  }

  it('does not deliver a packet that a real host would refuse', async () => {
    const p4 = editedBaseline('action deliver(port_t port) {', 'action deliver(port_t port) { hdr.ipv4.dst_addr = 1;');
    expect((await runSquare({ p4 })).flows[0].received).to.equal(0);
  });

  it('ends a run whose packets loop for ever, and says so', async () => {
    const p4 = editedBaseline(
      'if (hdr.mpls.isValid() && hdr.mpls.ttl > 1) {',
      'if (hdr.mpls.isValid()) { std.egress_spec = std.ingress_port; } else if (hdr.ipv6.isValid()) {',
    );
    const result = await runSquare({ p4, events: [], duration: '20ms' });
    expect(result.flows[0].received).to.equal(0);
    expect(result.notices.join()).to.include('1024 switches');
  });

  it('stops when it is aborted', async () => {
    const stop = new AbortController();
    const progress = (message) => message.startsWith('Sending') && stop.abort(new Error('enough'));
    const outcome = await runSquare({}, { signal: stop.signal, progress, transport: 'grpc' }).catch((error) => error);
    expect(outcome.message).to.equal('enough');
  });
});
