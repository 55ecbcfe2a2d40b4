export * from './entities.js';
export type { Value } from './values.js';
