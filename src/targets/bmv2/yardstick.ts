// A program that is only for timing BMv2: some tables and some arithmetic, about as much as our own programs do for a
// packet, and then back out of the same port. It is in BMv2's own JSON format, so it needs no compiler.

const TABLES = 12;
const STEPS_IN_ACTION = 4;

const STANDARD_METADATA = [
  ['ingress_port', 9],
  ['egress_spec', 9],
  ['egress_port', 9],
  ['instance_type', 32],
  ['packet_length', 32],
  ['padding', 5],
];

const field = (header: string, name: string): object => ({ type: 'field', value: [header, name] });
const assign = (to: object, from: object): object => ({ op: 'assign', parameters: [to, from] });

export function yardstickProgram(): string {
  const sum = { op: '+', left: field('ethernet', 'source'), right: { type: 'hexstr', value: '0x1' } };
  const step = assign(field('ethernet', 'source'), { type: 'expression', value: { type: 'expression', value: sum } });
  const sendBack = assign(field('standard_metadata', 'egress_spec'), field('standard_metadata', 'ingress_port'));
  const tables = Array.from({ length: TABLES }, (_, id) => {
    const next = id + 1 < TABLES ? `table${id + 1}` : null;
    return {
      name: `table${id}`,
      id,
      key: [{ match_type: 'exact', name: 'type', target: ['ethernet', 'type'], mask: null }],
      match_type: 'exact',
      type: 'simple',
      max_size: 1,
      actions: ['work'],
      action_ids: [0],
      next_tables: { work: next },
      base_default_next: next,
      default_entry: { action_id: 0, action_const: true, action_data: [], action_entry_const: true },
    };
  });
  const extract = { op: 'extract', parameters: [{ type: 'regular', value: 'ethernet' }] };
  const start = {
    name: 'start',
    id: 0,
    parser_ops: [extract],
    transition_key: [],
    transitions: [{ type: 'default', value: null, mask: null, next_state: null }],
  };
  return JSON.stringify({
    __meta__: { version: [2, 18] },
    header_types: [
      { name: 'standard_metadata', id: 0, fields: STANDARD_METADATA },
      { name: 'ethernet', id: 1, fields: Object.entries({ destination: 48, source: 48, type: 16 }) },
    ],
    headers: [
      { name: 'standard_metadata', id: 0, header_type: 'standard_metadata', metadata: true },
      { name: 'ethernet', id: 1, header_type: 'ethernet', metadata: false },
    ],
    parsers: [{ name: 'parser', id: 0, init_state: 'start', parse_states: [start] }],
    deparsers: [{ name: 'deparser', id: 0, order: ['ethernet'] }],
    actions: [{ name: 'work', id: 0, runtime_data: [], primitives: [...Array(STEPS_IN_ACTION).fill(step), sendBack] }],
    pipelines: [
      { name: 'ingress', id: 0, init_table: 'table0', tables, conditionals: [] },
      { name: 'egress', id: 1, init_table: null, tables: [], conditionals: [] },
    ],
  });
}
