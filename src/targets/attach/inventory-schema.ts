// The inventory file's keys. docs/guides/attach.md describes them for users.
import * as z from 'zod';
import { isRecord } from '../../common/reading/yaml.js';
import * as values from '../../scenario/values.js';

/** Both architectures give a port number nine bits. */
const port = z.int().min(0).max(511);
const path = z.string().min(1);
const command = z.string().min(1);

/** A Map, since zod leaves a key named "__proto__" out of a record. */
function byName<Entry extends z.ZodType>(entry: Entry): z.ZodType<Map<string, z.output<Entry>>> {
  const asMap = (value: unknown): unknown => (isRecord(value) ? new Map(Object.entries(value)) : value);
  return z.preprocess(asMap, z.map(z.string(), entry, { error: 'must be a mapping of keys to values' }));
}

const address = z
  .string()
  .regex(/^(unix:.+|(\[[\da-fA-F:.]+\]|[\w.-]+):\d{1,5})$/, 'must be HOST:PORT or unix:PATH')
  .refine(
    (text) => text.startsWith('unix:') || !(Number(text.split(':').at(-1)) > 65535),
    'must have a port up to 65535',
  );

const tls = z
  .strictObject({ ca: path.optional(), cert: path.optional(), key: path.optional(), serverName: path.optional() })
  .refine(({ cert, key }) => (cert === undefined) === (key === undefined), 'needs both "cert" and "key", or neither.');

/** Where a cable from a switch ends on this machine. */
const jack = {
  interface: z.string().regex(/^[^\s/:-][^\s/:]{0,14}$/, "must be a network interface's name"),
  namespace: path.optional(),
};

const generator = z.strictObject({
  port: port.optional(),
  interface: jack.interface.optional(),
  namespace: jack.namespace,
  fromSwitch: z.array(z.enum(['ticks', 'port-down'])).prefault([]),
});

/** How a Tofino's front-panel port is set up. */
const portSettings = z.strictObject({
  speed: z.enum(['1G', '10G', '25G', '40G', '50G', '100G']).optional(),
  fec: z.enum(['none', 'firecode', 'reed-solomon']).optional(),
  autoNegotiation: z.boolean().optional(),
});

const tofino = z.strictObject({
  server: z.enum(['bf_switchd', 'stratum']),
  pktgenPort: port.prefault(68),
  ports: portSettings.optional(),
  runScript: command.optional(),
});

const switchEntry = z.strictObject({
  address,
  deviceId: z.int().min(0),
  tls: tls.optional(),
  generator: generator.prefault({}),
  ports: z.record(z.string(), portSettings).prefault({}),
});

const hostEntry = z.strictObject({ port, ...jack });

export const inventorySchema = z.strictObject({
  version: z.literal(1).optional(),
  switches: byName(switchEntry),
  links: z.array(z.strictObject({ between: z.tuple([values.name, values.name]), ports: z.tuple([port, port]) })),
  hosts: byName(hostEntry),
  cpuPort: port.optional(),
  tls: tls.optional(),
  electionId: z.int().min(1).prefault(1),
  timeout: values.positiveDuration.optional(),
  faults: z.strictObject({ fail: command, restore: command }).optional(),
  program: z.strictObject({ p4info: path, deviceConfig: path }).optional(),
  load: z.enum(['always', 'if-changed', 'never']).prefault('always'),
  afterLoad: command.optional(),
  tofino: tofino.optional(),
});

export type PortSettings = z.output<typeof portSettings>;
export type InventoryDocument = z.output<typeof inventorySchema>;
export type SwitchEntry = z.output<typeof switchEntry>;
export type HostEntry = z.output<typeof hostEntry>;
