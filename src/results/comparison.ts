// The result of `compare`, as `--json` prints it: one sweep of the same traffic matrix for each scheme.
import * as z from 'zod';
import { heading, object, type Shaped } from './common.js';
import { sweepSchema } from './sweep.js';

export const comparisonSchema = object({ ...heading, kind: z.literal('compare'), sweeps: z.array(sweepSchema).min(1) });

export type Comparison = Shaped<typeof comparisonSchema>;
