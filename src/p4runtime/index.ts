export * from './public.js';
export * from './entities.js';
export type { Session } from './connection.js';
export type { Transport } from './transport.js';
