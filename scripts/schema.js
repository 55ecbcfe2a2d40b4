// Writes schema/scenario.schema.json from the schemas that check scenarios. Run it after changing a key:
//
//   node --import ./scripts/build.js scripts/schema.js
import { writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { packagePath } from '#src/common/files/package.js';
import { jsonSchema } from '#src/scenario/json-schema.js';
import { BUILT_IN } from '#src/schemes/index.js';

const filepath = packagePath('schema', 'scenario.schema.json');
writeFileSync(
  filepath,
  await format(JSON.stringify(jsonSchema(BUILT_IN)), { ...(await resolveConfig(filepath)), filepath }),
);
