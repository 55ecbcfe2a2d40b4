// Tofino is `attach` with another compiler and another device config.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.js';
import { AttachedNetwork, harnessChecks, type Attachment } from '../attach/network.js';
import { readPipeline } from '../attach/program.js';
import { insist, type Check } from '../realtime/system/tools.js';
import type { Network, NetworkSpec } from '../target.js';
import { Chips, DEFAULT_TIMEOUT_NS } from './chips.js';
import { compileForTofino, compilerCheck, sdeFolder } from './compiler.js';
import { loadTofinoInventory, type TofinoInventory } from './inventory.js';
import { packForStratum, packForSwitchd } from './packing.js';

const UNTRIED = 'The tofino target has not yet been run on a Tofino or its model. Please report what you find.';

const SWITCHD_ADVICE = {
  server: 'bf_switchd serves P4Runtime only if it was built with P4RT on, and started with --p4rt-server=ADDRESS:PORT.',
  links:
    'Loading a program removes the ports. Have "tofino.runScript" or "afterLoad" add them: see docs/guides/tofino.md.',
};

export async function startNetwork(spec: NetworkSpec): Promise<Network> {
  if (spec.program.arch !== 'tna') throw new InputError('the tofino target runs only --arch tna.');
  const inventory = loadTofinoInventory(spec.inventory, spec.topology);
  const { tofino, program, timeoutNs = DEFAULT_TIMEOUT_NS } = inventory;
  const driver = chipsOf(spec, inventory);
  insist('tofino', [...(await harnessChecks()), ...(program ? [] : [await compilerCheck()])]);
  const compiled = program ? { pipeline: readPipeline(program), versions: {} } : await compile(spec, inventory);
  const addsPorts = tofino.runScript !== undefined || inventory.afterLoad !== undefined;
  const advice = tofino.server === 'stratum' ? {} : addsPorts ? { server: SWITCHD_ADVICE.server } : SWITCHD_ADVICE;
  const attachment = { target: 'tofino', inventory, timeoutNs, driver, advice, ...compiled } as const;
  const network = await AttachedNetwork.start(spec, attachment);
  network.notice(UNTRIED);
  if (!driver && inventory.switches.some(({ fromSwitch }) => fromSwitch.includes('port-down'))) {
    network.notice('Without "tofino.runScript", nothing arms a port-down trigger again after its link is repaired.');
  }
  return network;
}

export async function checks(): Promise<Check[]> {
  return [sdeCheck(), serverCheck(), await compilerCheck(), ...(await harnessChecks())];
}

function chipsOf({ workload, timeScale }: NetworkSpec, inventory: TofinoInventory): Chips | undefined {
  const { runScript } = inventory.tofino;
  if (runScript === undefined || !workload) return undefined;
  return new Chips(inventory, runScript, workload.tickIntervalNs * (typeof timeScale === 'number' ? timeScale : 1));
}

/** The switches may run another build than this machine's SDE, so a lack here is only a note. */
function serverCheck(): Check {
  const check = {
    name: 'P4Runtime in bf_switchd',
    optional: true,
    remedy: `${SWITCHD_ADVICE.server} Stratum needs neither.`,
  };
  const folder = sdeFolder();
  const library = folder && join(folder, 'lib', 'libdriver.so');
  if (!library || !existsSync(library)) return { ...check, ok: false, detail: 'there is no driver here to look at' };
  // A build with the server links to PI's P4Runtime front end, and so has that library's name in it.
  const ok = readFileSync(library).includes('libpifeproto');
  return { ...check, ok, detail: ok ? 'built in; start it with --p4rt-server=ADDRESS:PORT' : `not in ${library}` };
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
  { cpuPort, tofino: { server, pktgenPort } }: TofinoInventory,
): Promise<Pick<Attachment, 'pipeline' | 'versions'>> {
  const defines = [`-DCPU_PORT=${cpuPort}`, `-DPKTGEN_PORT=${pktgenPort}`];
  const { p4info, build, compilerVersion } = await compileForTofino(spec.program, spec, defines);
  const deviceConfig = server === 'stratum' ? packForStratum(build) : packForSwitchd(build);
  return { pipeline: { p4info, deviceConfig }, versions: { 'tofino-p4c': compilerVersion } };
}
