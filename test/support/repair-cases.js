// Small networks in which traffic was once lost although a way was left. The embedded and the BMv2 tests share them.
import { channel, fail, links } from './mofrr.js';

const failNode = (at, node) => ({ at: `${at}ms`, fail: { node } });
const failNamed = (at, link) => ({ at: `${at}ms`, fail: { link } });

/** Nodes from an object such as `{ 1: 'A B C', none: 'Z' }`, whose keys are ring IDs. */
export const onRings = (members) =>
  Object.entries(members).flatMap(([ring, names]) =>
    names.split(' ').map((name) => ({ name, ring: ring === 'none' ? ring : Number(ring) })),
  );

/** Flows from text such as 'A>B B>A', each named as it is written. */
export const flowsOf = (text) =>
  text.split(' ').map((name) => ({ name, from: name.split('>')[0], to: name.split('>')[1] }));

export const JOIN_DURING_FAILURE = {
  protection: 'mofrr',
  links: links('S-A A-R S-B B-R:15'),
  flows: [channel('S', 'R')],
  events: [fail(100, 'A', 'R'), { at: '300ms', subscribe: { flow: 'tv', receiver: 'R' } }],
  duration: '700ms',
};

export const DEAD_BRANCH = {
  protection: 'mofrr',
  reconverge: '20ms',
  links: links('S-A A-B B-C C-D D-R S-X X-R:45'),
  flows: [channel('S', 'R'), { name: 'unicast', from: 'S', to: 'R' }],
  events: [fail(200, 'S', 'A')],
  duration: '700ms',
};

export const BOTH_KINDS = {
  protection: 'mofrr',
  hosts: Object.entries({ s: 'S', s2: 'S', r1: 'R', r2: 'R', a: 'A' }).map(([name, node]) => ({ name, node })),
  links: links('S-A A-R A-R S-B B-R:30'),
  flows: [
    channel('s', ['s2', 'r1', 'r2'], { name: 'x', select: 'silence' }),
    channel('a', 'r1', { name: 'y' }),
    { name: 'u', from: 's', to: 'r1' },
  ],
  events: [failNamed(200, 'A-R#1'), failNode(500, 'A')],
  duration: '700ms',
};

export const PARALLEL_FEEDS = {
  protection: 'mofrr',
  links: links('S-R S-R'),
  flows: [channel('S', 'R')],
  events: [failNamed(200, 'S-R#1')],
  duration: '300ms',
};

export const HUB_UPLINK = {
  protection: 'ring',
  nodes: onRings({ 1: 'X H1 H2 Y', none: 'Z' }),
  links: links('X-H1 H1-H2 H2-Y Y-X H1-Z H2-Z'),
  flows: flowsOf('X>Z Z>X'),
  events: [fail(200, 'H1', 'Z')],
  duration: '300ms',
};

export const TWO_RINGS = {
  protection: 'ring',
  nodes: onRings({ 1: 'A0 A1 A2', 2: 'B0 B1 B2' }),
  links: links('A0-A1 A1-A2 A2-A0 B0-B1 B1-B2 B2-B0 A0-B0 A1-B1'),
  flows: flowsOf('A2>B2 A2>B1 A0>B2 A0>B1 B2>A2'),
  events: [failNode(200, 'B0')],
  duration: '300ms',
};

/** A check takes 12 ms to go round, and is given 9.9. */
export const HASTY_OAM = {
  protection: 'ring',
  ring: { oamInterval: '3.3ms' },
  defaults: { delay: '2ms' },
  links: links('R0-R1 R1-R2 R2-R3 R3-R4 R4-R5 R5-R0'),
  flows: flowsOf('R0>R2 R1>R2 R2>R0 R1>R0 R0>R1 R2>R3 R3>R2'),
  events: [fail(200, 'R4', 'R5')],
  duration: '400ms',
};
