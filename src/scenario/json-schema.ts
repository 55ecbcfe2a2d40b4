import * as z from 'zod';
import { schemasIn } from './schema.js';
import type { SchemeList } from './scheme.js';

/** The scenario format for editors, in the draft that most of them support. It cannot check what names refer to. */
export function jsonSchema(schemes: SchemeList): Record<string, unknown> {
  const { $schema, ...generated } = z.toJSONSchema(schemasIn({}, schemes).whole, { io: 'input', target: 'draft-7' });
  return {
    $schema,
    title: 'p4-switchover scenario',
    ...generated,
    anyOf: [{ required: ['links'] }, { required: ['topology'] }],
  };
}
