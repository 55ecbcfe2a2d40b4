// Small networks in which a second event once undid a repair. The embedded and the BMv2 tests share them.
import { cut, linksOf } from './sr.js';

const SEVEN = linksOf('A-B, B-C, C-D, D-E, E-F, F-G, G-A');
const TRIANGLE = linksOf('A-B, B-C, C-A');

const toD = (sources, more) => sources.map((from, index) => ({ name: `f${index + 1}`, from, to: 'D', ...more }));
const change = (links, changes) => links.map((link) => ({ ...link, ...changes[link.between.join('-')] }));

export const mend = (a, b, at) => ({ at, restore: { link: [a, b] } });

/** The repair of E-D goes by C-D, whose notices ask switches to go by E-D. */
export const DEGRADE_THEN_FAIL = {
  protection: 'erp',
  defaults: { bandwidth: '1Gbps' },
  links: SEVEN,
  flows: toD(['E', 'E', 'F', 'A']),
  events: [{ at: '10ms', degrade: { link: ['C', 'D'], capacity: '10%' } }, cut('E', 'D', '100ms')],
  duration: '200ms',
};

/** The same, but it is the repaired traffic that overloads C-D. */
export const CONGESTED_REPAIR = {
  protection: 'erp',
  erp: { queueLimit: 10 },
  defaults: { bandwidth: '10Mbps' },
  links: change(SEVEN, { 'C-D': { bandwidth: '5Mbps' } }),
  flows: toD(['E', 'E', 'A', 'A'], { rate: '1.3Mbps', size: 1000 }),
  events: [cut('E', 'D', '200ms')],
  duration: '3s',
};

/** R5 reaches both links of the group by one port, so their notices share a slot. */
export const SRLG_HAIRPIN = {
  protection: 'erp',
  protect: 'srlg',
  links: change(linksOf('R0-R1, R1-R2, R2-R3, R3-R4, R4-R5 20, R5-R6 100, R6-R0, R5-R0, R6-R4'), {
    'R0-R1': { srlg: 'g' },
    'R6-R0': { srlg: 'g' },
  }),
  flows: [{ from: 'R5', to: 'R1' }],
  events: [{ at: '30ms', fail: { srlg: 'g' } }],
  duration: '120ms',
};

/** A-B has been mended and waits, when the way round it fails. */
export const WAITING_LINK = {
  protection: 'ring',
  detection: { waitToRestore: '2s' },
  links: linksOf('A-B, B-C, C-D, D-A'),
  flows: [{ from: 'A', to: 'B' }],
  events: [cut('A', 'B', '20ms'), mend('A', 'B', '60ms'), cut('C', 'D', '120ms')],
  duration: '260ms',
};

export const DEAD_FAR_END = {
  protection: 'ti-lfa',
  protect: 'node',
  reconverge: '20ms',
  links: linksOf('A-B, B-C, C-D, A-E, E-D 30'),
  flows: [{ name: 'a', from: 'A', to: 'D', segments: [{ adjacency: ['B', 'C'] }] }],
  events: [{ at: '30ms', fail: { node: 'C' } }],
  duration: '160ms',
};

export const FLAP_BETWEEN_PROBES = {
  protection: 'ti-lfa',
  links: TRIANGLE,
  flows: [{ from: 'A', to: 'B', rate: '50pps' }],
  events: [cut('A', 'B', '40ms'), mend('A', 'B', '59ms')],
  duration: '200ms',
};

export const HELLO_OVERLOAD = {
  protection: 'ti-lfa',
  defaults: { bandwidth: '128kbps' },
  links: TRIANGLE,
  flows: [{ from: 'A', to: 'B', rate: '10pps' }],
  duration: '200ms',
};
