// Repair paths for segment routing: LFA (RFC 5286), remote LFA (RFC 7490) and TI-LFA (RFC 9855).
export { findOverloads, type Demand, type Overload } from './capacity.js';
export { coverageOf, type Coverage } from './coverage.js';
export { Fib, type RemoteRepair } from './fib.js';
export { Forecast, MAX_HOPS, survives } from './forecast.js';
export { Alternates } from './lfa.js';
export { updateRounds } from './ordering.js';
export { Outage } from './outage.js';
export { failureOf, METHODS, RepairFinder } from './repairs.js';
export type { Method, Repair, RepairPolicy, Resource, Unprotected } from './repairs.js';
export { Routing } from './routing.js';
export {
  detourPath,
  endOf,
  releasePoint,
  steeredArcs,
  steersThrough,
  type Binding,
  type Detour,
  type Segment,
} from './segments.js';
export { PostConvergence } from './ti-lfa.js';
