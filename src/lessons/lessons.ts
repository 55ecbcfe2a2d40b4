// The exercises of docs/lessons. A starter is made from p4/ when it is asked for, so it cannot drift from it.
import { labelForEachHop, labelLoop } from './label-schemes.js';
import {
  arrivesWhole,
  bodyOf,
  detections,
  endsOnFirstPath,
  flowNamed,
  recoversFast,
  takes,
  type Lesson,
} from './lesson.js';

export type { Check, Lesson } from './lesson.js';

const [LEFT_MAC, RIGHT_MAC] = ['02:00:00:00:00:01', '02:00:00:00:00:02'];

const firstPacket: Lesson = {
  name: 'first-packet',
  task: 'read a header, and drop what it says',
  scenario: {
    name: 'first-packet',
    protection: 'static',
    links: [{ between: ['A', 'B'], ports: [2, 1] }],
    hosts: [
      { name: 'left', node: 'A', port: 1, ipv4: '10.0.0.1', mac: LEFT_MAC, gatewayMac: RIGHT_MAC },
      { name: 'right', node: 'B', port: 2, ipv4: '10.0.0.2', mac: RIGHT_MAC, gatewayMac: LEFT_MAC },
    ],
    flows: [
      { name: 'video', from: 'left', to: 'right', rate: '100pps' },
      { name: 'junk', from: 'left', to: 'right', rate: '100pps', destinationPort: 9 },
      { name: 'reply', from: 'right', to: 'left', rate: '100pps', sourcePort: 9 },
    ],
  },
  program: 'intro/forward.p4',
  blanks: [
    {
      file: 'intro/forward.p4',
      solution: /^ *transition select\(hdr\.ipv4\.protocol\)[^]*?transition accept;\n/m,
      starter: ['// TODO: go on to read a UDP header, if one follows.', 'transition accept;'],
    },
    {
      file: 'intro/forward.p4',
      solution: /^ *if \(hdr\.udp\.isValid\(\)[^}]*\}\n/m,
      starter: ['// TODO: drop UDP that is sent to UDP_PORT_BLOCKED.'],
    },
    { file: 'intro/forward.p4', solution: /^ *packet\.emit\(hdr\.udp\);\n/m, starter: [] },
  ],
  trials: [
    {
      checks: (result) => [
        { claim: 'no packet of junk arrives', holds: flowNamed(result, 'junk').received === 0 },
        arrivesWhole(flowNamed(result, 'video')),
        arrivesWhole(flowNamed(result, 'reply')),
      ],
    },
  ],
};

const ONE_PACKET = { flows: [{ from: 'R0', to: 'R3' }], duration: '1ms' };

const labelSwap: Lesson = {
  name: 'label-swap',
  task: 'forward a labelled packet',
  scenario: 'ring8',
  overrides: { protection: 'none', events: [] },
  program: 'baseline.p4',
  blanks: [
    { file: 'baseline.p4', solution: bodyOf('swap'), starter: ['// TODO: pass the packet on to the next switch.'] },
    {
      file: 'baseline.p4',
      solution: bodyOf('pop'),
      starter: ['// TODO: make it the IP packet that it was before the push.'],
    },
  ],
  trials: [
    { checks: ({ flows }) => flows.map(arrivesWhole) },
    {
      overrides: { flows: [{ name: 'an IPv6 flow', from: 'R0', to: 'R3', family: 'ipv6' }], duration: '10ms' },
      checks: ({ flows }) => flows.map(arrivesWhole),
    },
    {
      overrides: ONE_PACKET,
      scheme: labelForEachHop,
      checks: ({ flows: [{ lost }] }) => [
        { claim: 'it works when each switch has a label of its own', holds: lost === 0 },
      ],
    },
    {
      overrides: ONE_PACKET,
      scheme: labelLoop,
      checks: ({ links }) => {
        const crossed = links.reduce((sum, { packets }) => sum + packets, 0);
        return [{ claim: 'a packet caught in a loop crosses 255 links, and is then dropped', holds: crossed === 255 }];
      },
    },
  ],
};

const wrap: Lesson = {
  name: 'wrap',
  task: 'detect a failure, and turn traffic round',
  scenario: 'ring8',
  overrides: { ring: { steering: false } },
  program: 'ring.p4',
  blanks: [
    {
      file: 'common/liveness.p4',
      solution: /^ *bool deaf = .*\n/m,
      starter: ['// TODO: true when the neighbour has been silent for too long.', 'bool deaf = false;'],
    },
    {
      file: 'ring.p4',
      solution: bodyOf('backup_swap'),
      starter: ['// TODO: send the packet the other way round the ring.'],
    },
  ],
  trials: [
    {
      checks: (result) => [
        { claim: 'both ends of the link, and no others, find it down', holds: detections(result) === 2 },
        recoversFast(flowNamed(result, 'voice')),
        takes(flowNamed(result, 'voice'), 'R0 R1 R2 R3', 'R0 R1 R0 R7 R6 R5 R4 R3'),
      ],
    },
    {
      overrides: { detection: { multiplier: 1 } },
      checks: (result) => {
        const { recovered, outageMs } = flowNamed(result, 'voice');
        const holds = detections(result) === 2 && recovered && outageMs <= 7;
        return [{ claim: 'with a multiplier of 1, voice is back within 7 ms and no healthy link is blamed', holds }];
      },
    },
  ],
};

const loopGuard: Lesson = {
  name: 'loop-guard',
  task: 'stop traffic for a dead switch from circling',
  scenario: 'ring-node-failure',
  overrides: { ring: { steering: false } },
  program: 'ring.p4',
  blanks: [
    {
      file: 'ring/loop_guard.p4',
      solution: bodyOf('limit_ttl'),
      starter: ['// TODO: let the packet reach a live anchor, which is meta.backup.hops away, but not circle.'],
    },
  ],
  trials: [
    {
      checks: (result) => [
        recoversFast(flowNamed(result, 'through')),
        // Only traffic that has been wrapped at R1 and again at R3 goes this way.
        {
          claim: 'nothing comes round for a second lap',
          holds: !result.links.some(({ from, to }) => from === 'R7' && to === 'R0'),
        },
      ],
    },
  ],
};

/** A failure that is mended in time for the wait-to-restore to end within the run. */
const failAndMend = (subject: object): object[] => [
  { at: '100ms', fail: subject },
  { at: '300ms', restore: subject },
];

const tiLfa: Lesson = {
  name: 'ti-lfa',
  task: 'switch to a repair list',
  scenario: 'rfc9855-fig1',
  program: 'sr.p4',
  blanks: [
    {
      file: 'sr/protection.p4',
      solution: /^ *bit<32> hold;\n[^}]*\}\n/m,
      starter: ["// TODO: take the backup path for as long as the primary path's port may not be used."],
    },
  ],
  trials: [
    {
      checks: (result) => [
        recoversFast(flowNamed(result, 'ipv4')),
        takes(flowNamed(result, 'ipv4'), 'S N1 D', 'S N2 R1 R2 R3 D'),
      ],
    },
    {
      overrides: { events: failAndMend({ node: 'N1' }) },
      checks: (result) => {
        const flow = flowNamed(result, 'ipv4');
        const holds = endsOnFirstPath(flow) && flow.outages.length === 1;
        return [{ claim: 'when N1 is mended, ipv4 goes back to it with no further loss', holds }];
      },
    },
  ],
};

const HALF_CAPACITY = { at: '50ms', degrade: { link: ['R', 'D'], capacity: '50%' } };

const hairpin: Lesson = {
  name: 'hairpin',
  task: 'act on a notification from further on',
  scenario: 'erp-hairpin',
  program: 'sr.p4',
  blanks: [
    {
      file: 'sr/protection.p4',
      solution: /^ *if \(.*remote_repair\.apply\(\)[^]*?\n {8}\}\n/m,
      starter: [
        '// TODO: if the notice covers this flow, and its remote repair is sound, take that path and return.',
        'remote_repair.apply();',
      ],
    },
  ],
  trials: [
    {
      checks: (result) => [
        recoversFast(flowNamed(result, 'data')),
        takes(flowNamed(result, 'data'), 'S U R D', 'S U R U Q D', 'S U Q D'),
      ],
    },
    {
      overrides: {
        flows: Array.from({ length: 32 }, (_, index) => ({
          name: `flow ${index}`,
          from: 'S',
          to: 'D',
          rate: '100pps',
        })),
        events: [HALF_CAPACITY],
        duration: '200ms',
      },
      checks: ({ flows }) => {
        const moved = flows.filter(({ paths }) => paths.length > 1).length;
        return [
          { claim: 'when R-D loses half its capacity, 8 to 24 of 32 flows move', holds: moved >= 8 && moved <= 24 },
        ];
      },
    },
    {
      overrides: {
        events: [
          { at: '10ms', fail: { link: ['U', 'Q'] } },
          { ...HALF_CAPACITY, degrade: { ...HALF_CAPACITY.degrade, capacity: '1%' } },
        ],
        duration: '200ms',
      },
      checks: ({ flows: [{ lost }] }) => [{ claim: 'nothing is diverted onto a link that is down', holds: lost === 0 }],
    },
  ],
};

const PRIMARY_MENDED = failAndMend({ link: ['R2', 'R6'] });

const twoFeeds: Lesson = {
  name: 'two-feeds',
  task: 'forward one of two feeds',
  scenario: 'rfc9860-fig2',
  program: 'mofrr.p4',
  blanks: [
    {
      file: 'mofrr/selector.p4',
      solution: /^ *if \(primary_failed && !secondary_failed\)[^]*?\n {8}\}\n/m,
      starter: ['// TODO: set `hold` to 0 for the primary feed, or to another number for the secondary.'],
    },
  ],
  trials: [
    {
      checks: (result) => [
        recoversFast(flowNamed(result, 'tv')),
        takes(flowNamed(result, 'tv'), 'R1 R2 R6', 'R1 R2 R3 R4 R5 R6'),
        { claim: 'the receiver gets no packet twice', holds: result.flows.every(({ duplicated }) => duplicated === 0) },
      ],
    },
    {
      overrides: { events: PRIMARY_MENDED },
      checks: ({ flows: [tv] }) => [
        { claim: 'a revertive selector goes back to a mended primary', holds: endsOnFirstPath(tv) },
      ],
    },
    {
      overrides: { events: PRIMARY_MENDED, mofrr: { revertive: false } },
      checks: ({ flows: [tv] }) => [
        { claim: 'one that is not revertive stays on the secondary', holds: tv.recovered && !endsOnFirstPath(tv) },
      ],
    },
    {
      overrides: {
        events: [...PRIMARY_MENDED, { at: '600ms', fail: { link: ['R5', 'R6'] } }],
        mofrr: { revertive: false },
      },
      checks: ({ flows: [tv] }) => [{ claim: 'but it goes back when the secondary fails', holds: endsOnFirstPath(tv) }],
    },
  ],
};

/** In order. The first is lesson 0. */
export const LESSONS: readonly Lesson[] = [firstPacket, labelSwap, wrap, loopGuard, tiLfa, hairpin, twoFeeds];

/** Its text, as a path within the package. */
export function pageOf(lesson: Lesson): string {
  return `docs/lessons/${LESSONS.indexOf(lesson)}-${lesson.name}.md`;
}
