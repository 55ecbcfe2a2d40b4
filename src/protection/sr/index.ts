// Repair paths for segment routing: LFA (RFC 5286), remote LFA (RFC 7490) and TI-LFA (RFC 9855).
export { Outage } from './outage.js';
export { failureOf, METHODS, RepairFinder } from './repairs.js';
export type { Method, Repair, RepairPolicy, Resource, Unprotected } from './repairs.js';
export { Routing } from './routing.js';
export { detourPath, endOf, releasePoint, steeredArcs, type Detour, type Segment } from './segments.js';
export { PostConvergence } from './ti-lfa.js';
