import { InputError } from '../../common/errors.js';
import { SECOND } from '../../common/time.js';
import { compileForBmv2 } from '../bmv2/compile.js';
import { P4C } from '../bmv2/tools.js';
import { checkTool, insist, type Check } from '../realtime/system/tools.js';
import { CPU_PORT, type Network, type NetworkSpec } from '../target.js';
import { loadInventory, type Inventory } from './inventory.js';
import { AttachedNetwork, harnessChecks, type Attachment } from './network.js';
import { readPipeline } from './program.js';

const DEFAULT_TIMEOUT_NS = 10 * SECOND;

export async function startNetwork(spec: NetworkSpec): Promise<Network> {
  const inventory = loadInventory(spec.inventory, spec.topology, 'attach');
  if (inventory.tofino) throw new InputError('this inventory is for --target tofino.', inventory.locate('tofino'));
  if (!inventory.program && spec.program.arch !== 'v1model') {
    throw new InputError('attach compiles only v1model. Use --target tofino, or give a "program" in the inventory.');
  }
  insist('attach', [...(await harnessChecks()), ...(inventory.program ? [] : [checkTool(P4C)])]);
  const timeoutNs = inventory.timeoutNs ?? DEFAULT_TIMEOUT_NS;
  return AttachedNetwork.start(spec, { target: 'attach', inventory, timeoutNs, ...(await programOf(spec, inventory)) });
}

export async function checks(): Promise<Check[]> {
  const compiler = checkTool(P4C);
  const remedy = 'Install p4c (https://github.com/p4lang/p4c), or give a compiled "program" in the inventory.';
  return [...(await harnessChecks()), { ...compiler, optional: true, remedy }];
}

async function programOf(
  spec: NetworkSpec,
  { program, cpuPort }: Inventory,
): Promise<Pick<Attachment, 'pipeline' | 'versions'>> {
  if (program) return { pipeline: readPipeline(program), versions: {} };
  const { pipeline, compilerVersion } = await compileForBmv2(
    spec.program,
    spec,
    cpuPort === CPU_PORT ? [] : [`-DCPU_PORT=${cpuPort}`],
  );
  return { pipeline, versions: { p4c: compilerVersion } };
}
