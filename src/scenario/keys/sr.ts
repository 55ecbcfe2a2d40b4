import type { Fields } from './fields.js';

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the schemas are the type
export function srKeys(_fields: Fields) {
  return { scenario: {}, node: {}, link: {}, flow: {}, event: {} };
}
