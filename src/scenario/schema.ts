// Every key of a scenario file. schema/scenario.schema.json is generated from this, descriptions included.
/* eslint-disable @typescript-eslint/explicit-function-return-type -- the schemas are the types */
import * as z from 'zod';
import { US } from '../common/time.js';
import { FORMATS, MAX_METRIC, METRIC_SOURCES, SEPARATORS } from '../topology/import/graph.js';
import { isColumnKey } from '../topology/import/attribute-names.js';
import { MAX_LINKS, MAX_LINK_PORT, MAX_NODES } from '../topology/topology.js';
import { demandsKey } from './demand-keys.js';
import { impairmentKeys } from './impairments.js';
import { fieldsIn, type AllFields, type Scope } from './names.js';
import { PROTECTED_RESOURCES } from './types.js';
import * as values from './values.js';
import type { SchemeList } from './scheme.js';
import { addedKeys, withAdded, type AddedKeys } from './scheme-keys.js';
import { portWriteKeys, writeEventKey } from './writes.js';

export const SCENARIO_VERSION = 1;
export const MAX_FLOWS = 65_535;
export const MAX_EVENTS = 100_000;

/** The keys at the top of a file that are not settings. */
const PART_KEYS = [
  'topology',
  'nodes',
  'links',
  'hosts',
  'defaults',
  'flows',
  'demands',
  'events',
  'onPortDown',
  'onPortUp',
  'expect',
];

const { name, duration, positiveDuration, bandwidth } = values;
const metric = z.int().min(1).max(MAX_METRIC);
const port = z.int().min(0).max(MAX_LINK_PORT);
const udpPort = z.int().min(1).max(65_535);
const count = z.int().min(0);
const file = z.string().min(1);
const pair = <Item extends z.ZodType>(item: Item, error: string) => z.tuple([item, item], { error });
const oneOrMore = <Item extends z.ZodType>(item: Item, error: string) =>
  z.union([z.array(item).min(1), item], { error });

export const topologyKey = z
  .union(
    [
      file,
      z.strictObject({
        file: file.describe('A topology file, or a generator such as ring:16.'),
        format: z.enum(FORMATS).optional().describe("The file's format. By default it is told from the contents."),
        metric: z.enum(METRIC_SOURCES).optional().describe('Where link metrics come from.'),
        columns: z
          .record(
            z.string(),
            z.union([z.string(), z.int().min(1), z.literal(false)], {
              error: "must be a column's name or number, or false",
            }),
          )
          .refine(
            (columns) => Object.keys(columns).every(isColumnKey),
            'may have the keys source, target, metric, delay, length, bandwidth, loss, mtu and srlg, or one with a unit, such as delay_us',
          )
          .optional()
          .describe('Which column or attribute holds what, as in { source: 2, target: 3, delay_us: RTT }.'),
        header: z.boolean().optional().describe('Whether an edge list has a header row.'),
        separator: z.enum(SEPARATORS).optional().describe("What parts an edge list's values."),
      }),
    ],
    { error: 'must be a file, a generator such as ring:16, or { file, metric }' },
  )
  .optional()
  .describe('A topology file or a generator. "nodes" and "links" then amend it.');

const linkSettings = {
  metric: z
    .union([metric, z.tuple([metric, metric])], { error: 'must be a whole number, or one for each direction' })
    .optional()
    .describe('The IGP cost; as a pair, from the first node and then back. Default 10.'),
  delay: duration.optional().describe('One way. Default 100us.'),
  bandwidth: bandwidth.optional().describe('In each direction. Default unlimited.'),
  queue: z.int().min(1).max(1_000_000).optional().describe('Packets that can wait to be sent. Default 100.'),
  // RFC 791 3.2: every link must carry 68 bytes.
  mtu: values.bytes
    .refine((size) => !(size < 68 || size > 65_535), 'must be from 68 to 65535 bytes')
    .optional()
    .describe('The most bytes after the Ethernet header, labels included. Default unlimited.'),
  ...impairmentKeys,
};

const host = z.strictObject({
  name,
  node: name.describe('The switch that it is plugged into.'),
  port: port.optional(),
  mac: values.mac.optional(),
  ipv4: values.ipv4.optional(),
  ipv6: values.ipv6.optional(),
  gatewayMac: values.mac.optional().describe('The destination of the unicast frames that it sends.'),
  onLinkPrefix: z.int().min(0).max(32).optional().describe("Within this prefix length it uses other hosts' own MACs."),
  arp: z
    .union([z.literal('static'), z.record(values.ipv4, values.mac)], {
      error: 'must be static, or a mapping from IPv4 addresses to MAC addresses',
    })
    .optional()
    .describe('Its static ARP entries. "static" gives it one for each host within onLinkPrefix.'),
  bandwidth: bandwidth.optional().describe('The most that its switch can send it. Default unlimited.'),
});

const detection = z.strictObject({
  mode: z.enum(['hello', 'port-down']).prefault('hello'),
  interval: duration
    .refine((ns) => ns >= 10 * US, 'must be at least 10us')
    .prefault('3.3ms')
    .describe('The time between hellos.'),
  multiplier: z.int().min(1).max(250).prefault(3).describe('How many hellos may be missed.'),
  waitToRestore: duration.prefault('100ms').describe('How long a link must be good before it is used again.'),
});

function networkSchema(extra: AddedKeys) {
  const node = z.strictObject(
    withAdded(
      {
        name,
        position: z
          .strictObject({ longitude: z.number().min(-180).max(180), latitude: z.number().min(-90).max(90) })
          .optional()
          .describe('Where reports draw it.'),
        entries: oneOrMore(file, 'must be a file or a list of files')
          .optional()
          .describe('Its table entries, for "protection: static".'),
        p4: file.optional().describe('A P4 program of its own, for "protection: static".'),
        cpuPort: z
          .int()
          .min(0)
          .max(510)
          .optional()
          .describe('Its port to the controller, for "protection: static". Default 510.'),
      },
      extra,
      'node',
    ),
  );
  const link = z.strictObject(
    withAdded(
      {
        between: pair(name, 'must be two nodes, as in [R0, R1]'),
        name: name.optional().describe('Default A-B; for parallel links A-B#1, A-B#2.'),
        ports: pair(port, 'must be two port numbers').optional().describe('The port at each of the two nodes.'),
        ...linkSettings,
        srlg: oneOrMore(name, 'must be a name or a list of names').optional().describe('Its shared risk link groups.'),
      },
      extra,
      'link',
    ),
  );
  return z.object({
    nodes: z
      .array(z.union([node, name], { error: 'must be a name or a mapping with "name"' }))
      .max(MAX_NODES)
      .optional()
      .describe('The switches. Without it, links imply them.'),
    links: z.array(link).max(MAX_LINKS).describe('The links between switches.'),
    hosts: z.array(host).max(MAX_LINKS).optional().describe('Without it, each switch has one host.'),
    defaults: z.strictObject(linkSettings).optional().describe('For links that do not say otherwise.'),
  });
}

function settingsSchema({ all, usual }: SchemeList, extra: AddedKeys) {
  const protection = z.enum(all.map((scheme) => scheme.name));
  return z.object(
    withAdded(
      {
        version: z.literal(SCENARIO_VERSION).optional().describe('The version of this format.'),
        name: name.optional().describe("By default the file's."),
        description: z.string().prefault('').describe('One line about it.'),
        protection: protection.prefault(usual).describe('The protection scheme.'),
        protect: z
          .enum(PROTECTED_RESOURCES)
          .optional()
          .describe('What a backup avoids. Default link; node under mofrr.'),
        dataplane: z.enum(['mpls', 'srv6']).prefault('mpls').describe('For the segment-routing schemes.'),
        detection: detection.prefault({}).describe('How a switch learns that a link has failed.'),
        controller: z
          .strictObject({
            delay: duration.prefault('50ms').describe('From a report to the first write.'),
            spread: duration
              .prefault(0)
              .describe('Each switch applies new entries after its own random delay of up to this, as under an IGP.'),
          })
          .prefault({}),
        reconverge: duration.optional().describe('How long after a failure the controller installs new paths.'),
        duration: positiveDuration.optional().describe('How long traffic is sent. Default 1s, or as the events need.'),
        seed: z.int().min(0).max(0xffffffff).prefault(1).describe('The same seed gives the same run in virtual time.'),
        p4: file.optional().describe("A P4 program to run in place of the scheme's own."),
      },
      extra,
      'scenario',
      PART_KEYS,
    ),
  );
}

function flowsSchema(fields: AllFields, extra: AddedKeys) {
  const flow = z.strictObject(
    withAdded(
      {
        name: name.optional().describe('Default FROM-TO.'),
        from: fields.endpoint.describe('A switch or a host.'),
        to: oneOrMore(fields.endpoint, 'must be a node or a list of nodes').describe('A list needs "group".'),
        group: values.group.optional().describe('Makes it a multicast flow.'),
        family: z.enum(['ipv4', 'ipv6']).optional().describe("Default ipv4, or the group's."),
        rate: values.rate.prefault('1000pps').describe('In packets or bits a second.'),
        size: values.bytes.prefault(128).describe('Bytes in the Ethernet frame, without its check sequence.'),
        start: duration.prefault(0),
        stop: duration.optional().describe('Default the end of the run.'),
        playout: duration
          .optional()
          .describe("The receiver's buffer. Packets that miss their turn are counted as late."),
        sourcePort: udpPort.optional().describe('By default different for each flow.'),
        destinationPort: udpPort.prefault(5004),
      },
      extra,
      'flow',
    ),
  );
  return z.object({ flows: z.array(flow).max(MAX_FLOWS).optional().describe('The probe traffic.') });
}

function eventsSchema(fields: AllFields, extra: AddedKeys) {
  const links = { link: fields.namedLinks.optional(), srlg: fields.srlg.optional() };
  const subject = { ...links, node: fields.node.optional() };
  const failure = {
    ...subject,
    oneWay: z.boolean().optional().describe('Only from the first node of "link" to the second.'),
    kind: z.enum(['silent', 'port-down']).optional().describe('Whether the ports report loss of signal.'),
  };
  const flap = {
    down: positiveDuration.prefault('50ms').describe('How long each failure lasts.'),
    up: positiveDuration.prefault('50ms').describe('The time from a restoration to the next failure.'),
    count: z.int().min(1).max(10_000).prefault(3),
  };
  const degradation = {
    bandwidth: bandwidth.optional().describe('What is left.'),
    capacity: values.fraction.optional().describe("What is left, as a share of the link's bandwidth."),
  };
  const source = z.union([z.strictObject({ flow: fields.flow }), fields.flow], { error: "must be a flow's name" });
  const actions = z.strictObject(
    withAdded(
      {
        fail: z.strictObject(failure).describe('Breaks a link, a switch or an SRLG.'),
        restore: z
          .strictObject({
            ...subject,
            reboot: z.boolean().optional().describe('The switch comes back with empty tables and registers.'),
          })
          .describe('Undoes a failure, a degradation or an impairment.'),
        flap: z.strictObject({ ...failure, ...flap }).describe('Fails and restores, several times.'),
        degrade: z.strictObject({ ...links, ...degradation }).describe("Cuts a link's capacity."),
        impair: z
          .strictObject({ ...links, oneWay: failure.oneWay, ...impairmentKeys })
          .describe('Makes a link lose or delay frames at random.'),
        join: z.strictObject(subject).describe('Plugs in what was absent, and tells the controller.'),
        leave: z
          .strictObject({ ...subject, drain: duration.prefault('200ms') })
          .describe('Tells the controller, then unplugs.'),
        pause: source.describe("A flow's source goes quiet."),
        resume: source.describe('It goes on.'),
        restart: source.describe('It starts its RTP sequence anew.'),
        write: writeEventKey(fields),
        disconnect: z.literal('controller').describe('Closes the P4Runtime sessions for the rest of the run.'),
      },
      extra,
      'event',
      ['at'],
    ),
  );
  const expectation = z.strictObject({
    flow: fields.flow.optional().describe('By default every flow.'),
    maxLost: count.optional().describe('The most packets that a flow may lose.'),
    maxOutage: duration.optional().describe('Its longest outage.'),
    maxGap: duration.optional().describe('The longest time between two arrivals at its receiver.'),
    maxDuplicated: count.optional().describe('The most extra copies that it may deliver.'),
  });
  return z.object({
    events: z
      .array(z.strictObject({ at: duration.describe('From the start of the run.'), ...actions.partial().shape }))
      .max(MAX_EVENTS)
      .optional()
      .describe('What happens, and when.'),
    ...portWriteKeys(fields),
    expect: z
      .union([z.array(expectation), expectation], { error: 'must be a mapping of limits, or a list of them' })
      .optional()
      .describe('Limits that set the exit status.'),
  });
}

/** In the order that they are checked, since each part may name things from those before it. */
export function schemasIn(scope: Scope, schemes: SchemeList) {
  const fields = fieldsIn(scope);
  const extra = addedKeys(schemes, fields);
  const parts = {
    network: networkSchema(extra),
    settings: settingsSchema(schemes, extra),
    flows: flowsSchema(fields, extra),
    events: eventsSchema(fields, extra),
  };
  const whole = z.strictObject({
    $schema: z.string().optional().describe('For editors.'),
    ...parts.settings.shape,
    topology: topologyKey,
    ...parts.network.partial().shape,
    ...parts.flows.shape,
    demands: demandsKey,
    ...parts.events.shape,
  });
  return { ...parts, whole, extra };
}

export type Schemas = ReturnType<typeof schemasIn>;
export type NetworkInput = z.output<Schemas['network']>;
export type FlowInput = NonNullable<z.output<Schemas['flows']>['flows']>[number];
export type EventInput = NonNullable<z.output<Schemas['events']>['events']>[number];
export type ExpectInput = z.output<Schemas['events']>['expect'];
