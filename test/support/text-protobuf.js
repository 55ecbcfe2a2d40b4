// Compares P4Info in protobuf's text format, as p4c's reference outputs have it, with P4Info in JSON.

const TOKEN = /#.*|"(?:[^"\\]|\\.)*"|[\w.-]+|[{}]/g;
const ESCAPES = { n: '\n', r: '\r', t: '\t' };
const MAPS = ['structs', 'headers', 'headerUnions', 'enums', 'serializableEnums', 'newTypes'];

/** A string literal's bytes, one character each. */
function unescape(literal) {
  const bytes = Buffer.from(literal.slice(1, -1)).toString('latin1');
  return bytes.replace(/\\([0-7]{3}|.)/g, (_, code) =>
    code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
  );
}

/** The text format does not say which fields repeat or what their types are, so every field is a list of strings. */
export function fromText(text) {
  const tokens = text.match(TOKEN).filter((token) => !token.startsWith('#'));
  let next = 0;
  const message = (parent) => {
    const fields = {};
    for (let name = tokens[next++]; name !== undefined && name !== '}'; name = tokens[next++]) {
      const key = name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
      const token = tokens[next++];
      const isBytes = key === 'value' && (parent === 'arguments' || parent === 'members');
      const scalar = () => Buffer.from(unescape(token), 'latin1').toString(isBytes ? 'base64' : 'utf8');
      (fields[key] ??= []).push(token === '{' ? message(key) : token.startsWith('"') ? scalar() : token);
      if (MAPS.includes(key)) fields[key].sort(byKey);
    }
    return fields;
  };
  return message();
}

/** The same form as {@link fromText} gives. */
export function fromJson(value) {
  if (typeof value !== 'object') return String(value);
  const entries = Object.entries(value).map(([key, field]) => {
    if (!MAPS.includes(key)) return [key, [field].flat().map(fromJson)];
    const pairs = Object.entries(field).map(([name, spec]) => fromJson({ key: name, value: spec }));
    return [key, pairs.sort(byKey)];
  });
  return Object.fromEntries(entries);
}

function byKey(a, b) {
  return a.key[0] < b.key[0] ? -1 : 1;
}
