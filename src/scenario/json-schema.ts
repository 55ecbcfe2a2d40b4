import { z } from 'zod';
import { schemasIn } from './schema.js';

/** The scenario format for editors, in the draft that most of them support. It cannot check what names refer to. */
export function jsonSchema(): Record<string, unknown> {
  const { $schema, ...generated } = z.toJSONSchema(schemasIn({}).whole, { io: 'input', target: 'draft-7' });
  return {
    $schema,
    title: 'p4-switchover scenario',
    ...generated,
    anyOf: [{ required: ['links'] }, { required: ['topology'] }],
  };
}
