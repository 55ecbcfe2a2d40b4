// Valid P4 that the embedded switch could run, but that p4c does not compile for BMv2. Each is a warning, so that a
// program's author hears of it before changing target.
import type * as ir from './ir.js';

type Warn = (at: ir.Position, message: string) => void;

/** By the V1Switch parameter whose block may call nothing else. */
const CHECKSUM_CALLS = new Map([
  ['vr', 'verify_checksum'],
  ['ck', 'update_checksum'],
]);

export function checkForBmv2({ main, tables }: ir.Program, warn: Warn): void {
  for (const { name, keys, position } of tables) {
    const prefixes = keys.filter(({ matchKind }) => matchKind === 'lpm');
    if (prefixes.length > 1) warn(position, `BMv2 allows one lpm key, and table ${name} has ${prefixes.length}.`);
  }
  for (const { name, block } of main.blocks) {
    if (block.kind === 'parser') for (const state of block.states) checkExtracts(state.body, warn);
    if (block.kind !== 'control') continue;
    checkApplications(block.body, new Set(), warn);
    const allowed = CHECKSUM_CALLS.get(name);
    const stranger = allowed && block.body.find((statement) => !isChecksumWork(statement, allowed, block));
    if (stranger) warn(stranger.position, `BMv2 allows only calls of ${allowed} in ${block.name}.`);
  }
}

/** A call, or the preparation of its arguments in a local variable. */
function isChecksumWork(statement: ir.Statement, allowed: string, { variables }: ir.Control): boolean {
  if (statement.kind === 'extern') return statement.name.startsWith(allowed);
  if (statement.kind !== 'assign' && statement.kind !== 'setValid') return false;
  let root = statement.kind === 'assign' ? statement.target : statement.header;
  while ('base' in root) root = root.base;
  return root.kind === 'variable' && variables.includes(root.variable);
}

function fixedBits(type: ir.Type): number {
  if ('fields' in type) return type.fields.reduce((sum, field) => sum + fixedBits(field.type), 0);
  if (type.kind === 'stack') return type.size * fixedBits(type.element);
  return 'width' in type ? type.width : 1;
}

function checkExtracts(body: ir.Statement[], warn: Warn): void {
  for (const statement of body) {
    if (statement.kind === 'if') checkExtracts([...statement.then, ...statement.otherwise], warn);
    if (statement.kind !== 'extract' || statement.target.type.kind !== 'header') continue;
    const { type } = statement.target;
    const size = fixedBits(type);
    if (size % 8 !== 0)
      warn(statement.position, `BMv2 needs headers of whole bytes, and ${type.name} has ${size} bits.`);
  }
}

/** Follows each path with the tables that it has applied. False when no path reaches the end of `body`. */
function checkApplications(body: ir.Statement[], applied: Set<ir.Table>, warn: Warn): boolean {
  for (const statement of body) {
    if (statement.kind === 'exit' || statement.kind === 'break') return false;
    if (statement.kind === 'block') checkApplications(statement.body, applied, warn);
    if (statement.kind === 'apply') {
      const { table, position } = statement;
      if (applied.has(table)) warn(position, `BMv2 cannot apply table ${table.name} twice to one packet.`);
      applied.add(table);
    }
    if (statement.kind !== 'if' && statement.kind !== 'switch') continue;
    const branches = statement.kind === 'if' ? [statement.then] : statement.cases.map((branch) => branch.body);
    const ends = [...branches, statement.otherwise].flatMap((branch) => {
      const own = new Set(applied);
      return checkApplications(branch, own, warn) ? [own] : [];
    });
    if (ends.length === 0) return false;
    for (const table of ends.flatMap((end) => [...end])) applied.add(table);
  }
  return true;
}
