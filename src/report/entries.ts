// Table entries as people read them.
import { isValue } from '../p4runtime/entities.js';
import type { DefaultEntry, Match, TableEntry } from '../p4runtime/index.js';
import type { Field, TableSchema } from '../p4runtime/schema.js';
import { toInteger, type Value } from '../p4runtime/values.js';
import { formatField, lastPart } from './fields.js';

const valueText = ({ name, width }: Field, value: Value): string => formatField(name, width, toInteger(value));

function matchText(key: Field, match: Match): string {
  if (isValue(match)) return valueText(key, match);
  if ('prefixLength' in match) return `${valueText(key, match.value)}/${match.prefixLength}`;
  if ('mask' in match) return `${valueText(key, match.value)}&&&0x${toInteger(match.mask).toString(16)}`;
  return `${valueText(key, match.low)}..${valueText(key, match.high)}`;
}

export function keyText({ keys }: TableSchema, { match, priority }: TableEntry): string {
  const given = keys.all.filter(({ name }) => name in match);
  const fields = given.map((key) => `${keys.shortName(key)}=${matchText(key, match[key.name])}`);
  return (fields.join(' ') || '*') + (priority ? ` priority ${priority}` : '');
}

export function actionText({ actions }: TableSchema, { action, params }: TableEntry | DefaultEntry): string {
  if (typeof action !== 'string') return 'member' in action ? `member ${action.member}` : `group ${action.group}`;
  const fields = actions.all.find(({ name }) => name === action)?.params.all ?? [];
  return `${lastPart(action)}(${fields.map((field) => `${field.name}=${valueText(field, params[field.name])}`).join(', ')})`;
}
