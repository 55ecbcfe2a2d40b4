// Each mechanism adds its own keys to a scenario, its nodes, links, flows and events, as zod shapes.
import type { z } from 'zod';
import type { mofrrKeys } from '../schemes/mofrr/keys.js';
import type { ringKeys } from '../schemes/ring/keys.js';
import type { srKeys } from '../schemes/sr/keys.js';

type Keys = ReturnType<typeof ringKeys> & ReturnType<typeof srKeys> & ReturnType<typeof mofrrKeys>;
type Parsed<Shape> = { readonly [Key in keyof Shape]: z.output<Shape[Key]> };

export type ScenarioOptions = Parsed<Keys['scenario']>;
export type NodeOptions = Parsed<Keys['node']>;
export type LinkOptions = Parsed<Keys['link']>;
export type FlowOptions = Parsed<Keys['flow']>;
export type EventOptions = Partial<Parsed<Keys['event']>>;
