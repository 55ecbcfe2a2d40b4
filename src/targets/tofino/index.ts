// Tofino is `attach` with another compiler and another device config.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.js';
import { SECOND } from '../../common/time.js';
import { loadInventory, type Inventory } from '../attach/inventory.js';
import { AttachedNetwork, harnessChecks, type Attachment } from '../attach/network.js';
import { readPipeline } from '../attach/program.js';
import { insist, type Check } from '../realtime/tools.js';
import type { Network, NetworkSpec } from '../target.js';
import { compileForTofino, compilerCheck, sdeFolder } from './compiler.js';
import { packForStratum, packForSwitchd } from './packing.js';
import { checkPipes } from './pipes.js';

/** Loading a program restarts the chip. */
const DEFAULT_TIMEOUT_NS = 120 * SECOND;

const UNTRIED = 'The tofino target has not yet been run on a Tofino or its model. Please report what you find.';

export async function startNetwork(spec: NetworkSpec): Promise<Network> {
  if (spec.program.arch !== 'tna') throw new InputError('the tofino target runs only --arch tna.');
  const inventory = loadInventory(spec.inventory, spec.topology, 'tofino');
  const { tofino, program } = inventory;
  if (!tofino) {
    const reason = 'say which P4Runtime server the switches run: "tofino: { server: bf_switchd }", or stratum.';
    throw new InputError(reason, inventory.locate());
  }
  checkPipes(inventory, tofino.pktgenPort);
  insist('tofino', [...(await harnessChecks()), ...(program ? [] : [await compilerCheck()])]);
  const compiled = program
    ? { pipeline: readPipeline(program), versions: {} }
    : await compile(spec, inventory.cpuPort, tofino);
  const timeoutNs = inventory.timeoutNs ?? DEFAULT_TIMEOUT_NS;
  const network = await AttachedNetwork.start(spec, { target: 'tofino', inventory, timeoutNs, ...compiled });
  network.notice(UNTRIED);
  return network;
}

export async function checks(): Promise<Check[]> {
  return [sdeCheck(), await compilerCheck(), ...(await harnessChecks())];
}

function sdeCheck(): Check {
  const folder = sdeFolder();
  const ok = folder !== undefined && existsSync(join(folder, 'bin'));
  const detail =
    folder === undefined ? 'neither SDE_INSTALL nor SDE is set' : ok ? folder : `${folder} has no bin folder`;
  const remedy = 'Set SDE_INSTALL, so that programs are compiled by the SDE that the switches run.';
  return { name: 'SDE', ok, detail, remedy, optional: true };
}

async function compile(
  spec: NetworkSpec,
  cpuPort: number,
  { server, pktgenPort }: NonNullable<Inventory['tofino']>,
): Promise<Pick<Attachment, 'pipeline' | 'versions'>> {
  const defines = [`-DCPU_PORT=${cpuPort}`, `-DPKTGEN_PORT=${pktgenPort}`];
  const { p4info, build, compilerVersion } = await compileForTofino(spec.program, spec, defines);
  const deviceConfig = server === 'stratum' ? packForStratum(build) : packForSwitchd(build);
  return { pipeline: { p4info, deviceConfig }, versions: { 'tofino-p4c': compilerVersion } };
}
