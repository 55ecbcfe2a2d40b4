// Needs p4c's Tofino back end: see docs/guides/tofino.md.
// It shows that the programs fit, and says nothing of how they run.
import { expect } from 'chai';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { compileFile } from '#src/compiler/index.js';
import { programFolder } from '#src/controller/programs.js';
import { compileForTofino } from '#src/targets/tofino/compiler.js';

const FOLDER = programFolder('tna');
const STAGES = 12;

const compile = (name, defines) =>
  compileForTofino({ path: join(FOLDER, name), arch: 'tna', includePaths: [FOLDER] }, {}, defines);

function stagesOf({ context }) {
  const placed = JSON.parse(context).tables.flatMap((table) => (table.match_attributes ?? table).stage_tables ?? []);
  return 1 + Math.max(...placed.map((table) => table.stage_number));
}

/** All that the controller relies on. It finds things by name, so ids may differ. */
function interfaceOf({ tables, actions, controllerPacketMetadata }) {
  const fieldsOf = (fields = []) => fields.map(({ name, bitwidth, matchType }) => ({ name, bitwidth, matchType }));
  const byId = new Map(actions.map((action) => [action.preamble.id, action]));
  const actionOf = ({ id }) => [byId.get(id).preamble.alias, fieldsOf(byId.get(id).params)];
  const tableOf = ({ preamble, matchFields, actionRefs, size }) => [
    preamble.alias,
    { keys: fieldsOf(matchFields), actions: Object.fromEntries(actionRefs.map(actionOf)), size: Number(size) },
  ];
  return {
    tables: Object.fromEntries(tables.filter((table) => !table.isConstTable).map(tableOf)),
    packets: Object.fromEntries(controllerPacketMetadata.map((each) => [each.preamble.name, fieldsOf(each.metadata)])),
  };
}

describe("p4c's Tofino back end", function () {
  this.timeout(1_800_000);

  for (const name of readdirSync(FOLDER).filter((file) => file.endsWith('.p4'))) {
    it(`fits ${name} into ${STAGES} stages`, async () => {
      const { build } = await compile(name);
      expect(stagesOf(build)).to.be.within(1, STAGES);
      expect(build.binary.length).to.be.above(0);
    });

    it(`fits ${name} with a chip's own CPU port`, async () => {
      const { build } = await compile(name, ['-DCPU_PORT=320', '-DPKTGEN_PORT=196']);
      expect(stagesOf(build)).to.be.within(1, STAGES);
    });

    it(`gives ${name} the tables that the controller is tested on`, async () => {
      const { p4info } = await compile(name);
      expect(interfaceOf(p4info)).to.deep.equal(interfaceOf(compileFile(join(FOLDER, name)).p4info));
    });
  }
});
