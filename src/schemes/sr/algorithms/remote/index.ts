// Efficient Remote Protection: switches upstream of a failure repair traffic that would otherwise hairpin.
export { findRemoteRepairs } from './repair-points.js';
export { misledPoints } from './second-failures.js';
export { subscriptionsOf, type Subscription } from './subscriptions.js';
