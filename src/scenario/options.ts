// The values of the schemes' own keys. Each built-in mechanism adds its members to these interfaces, in its keys.ts.
/* eslint-disable @typescript-eslint/no-empty-object-type */
import type { z } from 'zod';

/** The values that one place's keys are read as. */
export type Parsed<Shape> = { readonly [Key in keyof Shape]?: z.output<Shape[Key]> };

export interface ScenarioOptions {}
export interface NodeOptions {}
export interface LinkOptions {}
export interface FlowOptions {}
export interface EventOptions {}
