// Twin scenarios for fast-check: one with random failures, and the same with things that have nothing to do with them.
//
//   the random network --- X --- Y      X hangs off the first flow's source.
//                         / \
//                        V   W
import fc from 'fast-check';
import { casesOf, documentOf } from './event-sequences.js';

const pick = (list, index) => list[index % list.length];
const moment = fc.nat(160);
const sometimes = (arbitrary) => fc.option(arbitrary, { freq: 2 });
const span = fc.record({ atMs: moment, forMs: fc.constantFrom(1, 6, 30, 90) });

export function twinsOf(protection) {
  return fc.record({
    base: casesOf(protection),
    delays: fc.array(fc.constantFrom('100us', '100us', '1ms', '7ms'), { minLength: 1, maxLength: 4 }),
    lossy: sometimes(fc.nat(23)),
    narrow: sometimes(fc.nat(23)),
    reboots: fc.boolean(),
    flowElsewhere: fc.boolean(),
    unusedLink: sometimes(span),
    lateReceiver: sometimes(moment),
    pause: sometimes(span),
    lateSwitch: sometimes(moment),
  });
}

/** The two scenarios. The second has the first's flows first. */
export function twinDocuments(twins) {
  const plain = plainOf(twins);
  const { flows, events } = additionsOf(twins, plain);
  const all = [...plain.events, ...events].sort((a, b) => parseInt(a.at) - parseInt(b.at));
  return [plain, { ...plain, flows: [...plain.flows, ...flows], events: all }];
}

function plainOf({ base, delays, lossy, narrow, reboots, lateSwitch }) {
  const document = documentOf(base);
  const isAt = (place, index) => place !== null && place % document.links.length === index;
  const links = document.links.map((link, index) => ({
    ...link,
    delay: pick(delays, index),
    ...(isAt(lossy, index) && { loss: '3%' }),
    ...(isAt(narrow, index) && { bandwidth: '1Mbps', queue: 3 }),
  }));
  const stubs = [
    { between: [document.flows[0].from, 'X'] },
    { between: ['X', 'Y'], bandwidth: '2Mbps', queue: 5 },
    { between: ['X', 'W'], name: 'unused' },
    { between: ['X', 'V'] },
  ];
  // A network with a switch missing takes longer to set up, which shifts the hellos' phase. So then both twins have one.
  const lastJoin = lateSwitch === null ? [] : [{ at: `${parseInt(document.duration) - 1}ms`, join: { node: 'V' } }];
  return {
    ...document,
    nodes: [
      ...document.nodes,
      ...[...'XYWV'].map((name) => ({ name, ...(base.protection === 'ring' && { ring: 'none' }) })),
    ],
    links: [...links, ...stubs],
    flows: document.flows.map((flow) => ({ ...flow, size: 300 })),
    events: [...document.events, ...lastJoin].map((event) =>
      reboots && event.restore?.node ? { ...event, restore: { ...event.restore, reboot: true } } : event,
    ),
  };
}

function additionsOf({ flowElsewhere, unusedLink, lateReceiver, pause, lateSwitch }, { protection, duration }) {
  const [flows, events] = [[], []];
  const add = (atMs, action) => events.push({ at: `${Math.min(atMs, parseInt(duration) - 1)}ms`, ...action });
  if (flowElsewhere) flows.push({ name: 'flood', from: 'X', to: 'Y', rate: '400pps', size: 1200 });
  if (unusedLink && lateSwitch === null) {
    add(unusedLink.atMs, { fail: { link: 'unused' } });
    add(unusedLink.atMs + unusedLink.forMs, { restore: { link: 'unused' } });
  }
  if (lateReceiver !== null && protection === 'mofrr') {
    flows.push({ name: 'radio', from: 'X', to: ['Y'], group: '232.2.2.2', rate: '200pps', select: 'link' });
    add(lateReceiver, { subscribe: { flow: 'radio', receiver: 'Y' } });
  }
  if (pause) {
    flows.push({ name: 'talk', from: 'Y', to: 'X', rate: '200pps' });
    add(pause.atMs, { pause: 'talk' });
    add(pause.atMs + pause.forMs, { resume: 'talk' });
  }
  if (lateSwitch !== null) {
    flows.push({ name: 'early', from: 'X', to: 'W', rate: '200pps' });
    add(lateSwitch, { join: { node: 'W' } });
  }
  return { flows, events };
}
