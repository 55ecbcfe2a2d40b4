import { expect } from 'chai';
import { MS } from '#src/common/time.js';
import { judgeNoise } from '#src/harness/pacing/noise.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { SQUARE } from '../support/square.js';

const late = (atMs, lateMs) => [{ atNs: atMs * MS, lateNs: lateMs * MS }];

/** Link B-C fails at 100 ms, and twelve probes are lost. */
function judge({ keys, host, flow, verdicts = [], latencies = {}, entries = [] } = {}) {
  const scenario = scenarioFromDocument({ ...SQUARE, protection: 'ti-lfa', ...keys });
  const sentMs = Array.from({ length: 200 }, (_, index) => 40 + index);
  const latencyMs = sentMs.map((ms) => (ms >= 100 && ms < 112 ? null : (latencies[ms] ?? 0.4)));
  const eventLog = {
    entries,
    events: scenario.events.map((event) => ({ event, atNs: event.atNs })),
    verdicts: verdicts.map(([atMs, arc, isTrue]) => ({ atNs: atMs * MS, arc: scenario.topology.arcs[arc], isTrue })),
  };
  const result = {
    ...{ received: 288, lostBeforeFailure: 0, recovered: true, intervalMs: 1, paths: [] },
    impacts: [{ startMs: 100, outageMs: 12, end: 'reroute' }],
    samples: { sentMs, latencyMs },
    ...flow,
  };
  const measurement = {
    phases: { originNs: 0, durationNs: scenario.durationNs },
    receptions: [{ flow: { id: 0, intervalNs: 3 * MS }, counter: { has: (sequence) => sequence >= 112 } }],
  };
  const quiet = { lateTicks: [], lateSends: [], lateControl: [], slowChanges: [], socketDrops: 0 };
  return judgeNoise({ scenario, eventLog }, measurement, [result], { ...quiet, ...host });
}

const looping = (sequence, heldMs) => ({ loopingProbes: [{ flow: 0, sequence, heldNs: heldMs * MS }] });
const programmed = (atMs) => [{ kind: 'programmed', nodes: ['C'], atNs: atMs * MS }];

const FLAP = { events: [...SQUARE.events, { at: '111ms', restore: { link: ['B', 'C'] } }] };
const SLOW = { impacts: [{ startMs: 100, outageMs: 70, end: 'reroute' }], samples: { sentMs: [], latencyMs: [] } };

describe('a real-time trial', () => {
  const spoiled = {
    'loss before the failure': [{ flow: { lostBeforeFailure: 2 } }, 'packets were lost while nothing was broken (2)'],
    'a false detection': [{ verdicts: [[30, 0, false]] }, 'working links were found down (1)'],
    'a false detection of another link, just after a repair': [
      { keys: FLAP, verdicts: [[113, 0, false]] },
      'found down',
    ],
    'drops in our own sockets': [{ host: { socketDrops: 4 } }, 'sockets dropped packets (4)'],
    'late ticks during the outage': [{ host: { lateTicks: late(105, 3) } }, 'ticks were 3.0 ms late'],
    'a stalled sender that hid the outage': [
      { host: { lateSends: late(95, 30) }, flow: { impacts: [] } },
      'probes were sent 30.0 ms late',
    ],
    'a failure that took long to make': [{ host: { slowChanges: late(100, 8) } }, 'a failure or repair'],
    'a late controller that the outage waits for': [
      { keys: { protection: 'controller' }, flow: SLOW, host: { lateControl: late(140, 9) } },
      'the controller',
    ],
    'a probe that slow switches kept alive in a loop, even with no outage left': [
      { host: looping(150, 3.5), flow: { impacts: [] } },
      'switches held a looping packet for 3.5 ms',
    ],
    'a false detection long after a switch was programmed again': [
      { entries: programmed(150), verdicts: [[200, 2, false]] },
      'found down',
    ],
    'a switch that was held up': [{ latencies: { 112: 6.4 } }, 'a switch forwarded 6.0 ms late'],
  };
  for (const [name, [run, reason]] of Object.entries(spoiled)) {
    it(`is spoiled by ${name}`, () => {
      const noise = judge(run);
      expect(noise.reasons).to.have.length(1);
      expect(noise.reasons[0]).to.include(reason);
      expect(noise.spoiled).to.equal(true);
    });
  }

  const sound = {
    'true detections': { verdicts: [[112, 2, true]] },
    'a false detection after the last probe': { verdicts: [[350, 0, false]] },
    'a detection that was on its way when the link was mended': { keys: FLAP, verdicts: [[113, 2, false]] },
    'what a switch hears as it is programmed again': { entries: programmed(150), verdicts: [[151, 2, false]] },
    'a slow loop that the probe did not survive': { host: looping(105, 30) },
    'a probe that is late because it looped': { host: looping(112, 2.5), latencies: { 112: 25 } },
    'stalls before and after the switchover': { host: { lateTicks: late(20, 50), lateSends: late(200, 50) } },
    'a stall too short to matter': { host: { lateTicks: late(105, 1.5) } },
    'a stall that is small beside the outage': { flow: SLOW, host: { lateSends: late(140, 5) } },
    'a stall in an outage that never ends': {
      flow: { impacts: [{ startMs: 100, outageMs: 200, end: 'never' }], recovered: false },
      host: { lateSends: late(150, 90) },
    },
    'a late controller under fast reroute': { host: { lateControl: late(100, 30) } },
    'loss in a full queue': { flow: { lostBeforeFailure: 9, congestionLost: 9 } },
    'a flow that the program never forwards': { flow: { lostBeforeFailure: 300, received: 0 } },
    'waiting in a queue': { keys: { defaults: { bandwidth: '1Mbps' } }, latencies: { 112: 6.4 } },
  };
  for (const [name, run] of Object.entries(sound)) {
    it(`is not spoiled by ${name}`, () => expect(judge(run)).to.deep.include({ spoiled: false, reasons: [] }));
  }

  it('counts lateness even where it does no harm', () => {
    expect(judge({ host: { lateTicks: late(20, 50), lateSends: late(200, 7) } })).to.include({
      lateTicks: 1,
      lateSends: 1,
      worstLatenessMs: 50,
    });
  });
});
