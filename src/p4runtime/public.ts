// What the package exports as `p4-switchover/p4runtime`.
export type { P4Info } from '../p4info/types.js';
export { P4RuntimeClient, type ConnectOptions, type Pipeline } from './client.js';
export type { Digest } from './connection.js';
export type { DataValue } from './data-types.js';
export type { Counts, PacketIn } from './decode.js';
export {
  cloneSession,
  defaultEntry,
  digestConfig,
  directMeterConfig,
  entry,
  meterConfig,
  multicastGroup,
  profileGroup,
  profileMember,
  type Entity,
  type Match,
  type TableEntry,
  type Update,
} from './entities.js';
export type { TlsOptions } from './grpc/transport.js';
export { P4RuntimeError, type StatusCode } from './status.js';
export type { Value } from './values.js';
export { WriteError } from './write-error.js';
