import { release } from 'node:os';
import { InputError } from '../../common/errors.js';
import { separatePrograms } from '../program.js';
import { Testbed } from '../realtime/testbed.js';
import { RunFolder } from '../realtime/system/run-folder.js';
import { insist } from '../realtime/system/tools.js';
import type { Network, NetworkSpec } from '../target.js';
import { autoScale } from './calibration/auto-scale.js';
import { compileForBmv2 } from './compile.js';
import { Bmv2Network, type Findings } from './network.js';
import { measureSpeed } from './calibration/speed.js';
import { findExtraServers } from './switches.js';
import { requiredChecks, SWITCH, versionOf } from './tools.js';

/** Each is a process of some forty megabytes, and all share the host's cores. */
const MAX_SWITCHES = 256;

const IDLE = { tickIntervalNs: Infinity, flows: [] };

export async function startNetwork(spec: NetworkSpec): Promise<Network> {
  const { topology, program, signal } = spec;
  if (program.arch !== 'v1model') {
    throw new InputError(`BMv2 runs v1model programs, not ${program.arch}. Use the embedded or the tofino target.`);
  }
  if (topology.nodes.length > MAX_SWITCHES) {
    throw new InputError(`the bmv2 target runs at most ${MAX_SWITCHES} switches, not ${topology.nodes.length}.`);
  }
  insist('bmv2', await requiredChecks());
  const findings = await investigate(spec);
  const { timeScale = 1, workload = IDLE } = spec;
  const scale =
    timeScale === 'auto'
      ? autoScale(topology, workload, await measureSpeed(signal, spec.reboots ? findings.pipeline : undefined))
      : timeScale;

  spec.progress(`Starting ${topology.nodes.length} BMv2 switches`);
  const folder = await RunFolder.create();
  const testbed = await Testbed.open(topology, signal, scale).catch((error) => {
    folder.remove();
    throw error;
  });
  const network = new Bmv2Network(testbed, folder, spec, findings);
  try {
    await network.start();
    return network;
  } catch (error) {
    await network.close();
    throw error;
  }
}

async function investigate(spec: NetworkSpec): Promise<Findings> {
  const [bmv2, extraServers] = await Promise.all([versionOf(SWITCH), findExtraServers()]);
  const [usual, ...others] = separatePrograms(spec.program);
  const { pipeline, compilerVersion } = await compileForBmv2(usual, spec);
  const pipelines = new Map([[usual.path, pipeline]]);
  for (const other of others) pipelines.set(other.path, (await compileForBmv2(other, spec)).pipeline);
  return { pipeline, pipelines, versions: { p4c: compilerVersion, bmv2, linux: release() }, extraServers };
}
