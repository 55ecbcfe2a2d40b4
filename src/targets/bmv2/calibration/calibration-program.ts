// A program that is only for timing BMv2: some conditions, tables and arithmetic, and then back out of the same port.
// It is in BMv2's own JSON format, so it needs no compiler.

/** More than our programs have. It makes up for their many headers, and keeps builds about as far apart as they do. */
const TABLES = 48;
const STEPS_IN_ACTION = 4;

/** Every byte of a frame that goes through all the tables, and of one that goes back after the first. */
export const ECHO_BYTE = { full: 0x02, bare: 0x04 };
const FULL_TYPE = `0x${Buffer.alloc(2, ECHO_BYTE.full).toString('hex')}`;

const STANDARD_METADATA = [
  ['ingress_port', 9],
  ['egress_spec', 9],
  ['egress_port', 9],
  ['instance_type', 32],
  ['packet_length', 32],
  ['padding', 5],
];

const field = (header: string, name: string): object => ({ type: 'field', value: [header, name] });
const assign = (to: object, from: object): object => ({ op: 'assign', parameters: [to, from], ...SOURCE });
const hex = (value: string): object => ({ type: 'hexstr', value });
const expression = (op: string, left: object, right: object): object => ({
  type: 'expression',
  value: { op, left, right },
});

/** p4c notes where each statement came from, and a build that can log formats the note each time that it passes. */
const SOURCE = {
  source_info: { filename: 'programs/timing/calibration.p4', line: 1, column: 1, source_fragment: 'a = b + c' },
};

/** A table that a full echo hits, behind a condition. Such a build also formats each entry that is hit. */
function stage(id: number): { table: object; conditional: object } {
  const next = id + 1 < TABLES ? `if${id + 1}` : null;
  const call = { action_id: 0, action_data: ['0x1', '0x2'] };
  const keys = [
    { name: 'type', target: ['ethernet', 'type'], key: FULL_TYPE },
    { name: 'port', target: ['standard_metadata', 'ingress_port'], key: '0x0001' },
  ];
  const table = {
    name: `table${id}`,
    id,
    key: keys.map(({ name, target }) => ({ match_type: 'exact', name, target, mask: null })),
    match_type: 'exact',
    type: 'simple',
    max_size: 1,
    actions: ['work'],
    action_ids: [0],
    next_tables: { work: next },
    base_default_next: next,
    entries: [{ match_key: keys.map(({ key }) => ({ match_type: 'exact', key })), action_entry: call, priority: 1 }],
    default_entry: call,
  };
  const isFull = expression('==', field('ethernet', 'type'), hex(FULL_TYPE));
  const conditional = { name: `if${id}`, id, ...SOURCE, expression: isFull, true_next: table.name, false_next: null };
  return { table, conditional };
}

export function calibrationProgram(): string {
  const sum = expression('+', field('ethernet', 'source'), hex('0x1'));
  const step = assign(field('ethernet', 'source'), { type: 'expression', value: sum });
  const sendBack = assign(field('standard_metadata', 'egress_spec'), field('standard_metadata', 'ingress_port'));
  const stages = Array.from({ length: TABLES }, (_, id) => stage(id));
  const [tables, conditionals] = [
    stages.map(({ table }) => table),
    stages.slice(1).map(({ conditional }) => conditional),
  ];
  const work = {
    name: 'work',
    id: 0,
    runtime_data: ['first', 'second'].map((name) => ({ name, bitwidth: 32 })),
    primitives: [...Array(STEPS_IN_ACTION).fill(step), sendBack],
  };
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
    actions: [work],
    pipelines: [
      { name: 'ingress', id: 0, init_table: 'table0', tables, conditionals },
      { name: 'egress', id: 1, init_table: null, tables: [], conditionals: [] },
    ],
  });
}
