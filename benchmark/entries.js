// What table entries cost the embedded switch: time and memory for 754 switches with 2,000,000 entries among them.
import { packagePath } from '#src/common/files/package.js';
import { compileFile } from '#src/compiler/index.js';
import { loadProgram } from '#src/switch/index.js';

const SWITCHES = 754;
const ENTRIES = 2_000_000;

const compiled = compileFile(packagePath('p4/v1model/baseline.p4'));
const find = (objects, alias) => objects.find(({ preamble }) => preamble.alias === alias).preamble.id;
const [tableId, actionId] = [find(compiled.p4info.tables, 'lfib'), find(compiled.p4info.actions, 'swap')];

const start = process.cpuUsage();
const devices = Array.from({ length: SWITCHES }, () => loadProgram(compiled).createDevice({ ports: {} }));
let inserted = 0;
for (const device of devices) {
  const table = device.table(tableId);
  for (let label = 0n; label < ENTRIES / SWITCHES; label++, inserted++) {
    table.insert({ match: [{ fieldId: 1, kind: 'exact', value: label }], action: { actionId, params: [1n, label] } });
  }
}
const { user, system } = process.cpuUsage(start);
const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(
  `${inserted} entries in ${devices.length} switches: ${((user + system) / 1e6).toFixed(1)} CPU s, ${megabytes} MB at most`,
);
