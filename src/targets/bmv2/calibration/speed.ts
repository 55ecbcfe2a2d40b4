// Times this BMv2 on this host, on a switch of its own, so that the run's switches see no packet but the scenario's.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { RunError } from '../../../common/errors.js';
import { SECOND } from '../../../common/time.js';
import { P4RuntimeClient } from '../../../p4runtime/index.js';
import type { RealClock } from '../../realtime/timing/clock.js';
import { RunFolder } from '../../realtime/system/run-folder.js';
import { closeWorkbench, openWorkbench, type Workbench } from '../../realtime/testbed.js';
import { toolPath } from '../../realtime/system/tools.js';
import type { Network } from '../../target.js';
import { portInterface } from '../links/ports.js';
import { openRelay } from '../links/relay.js';
import { deviceIdOf, extraServerFlags, findExtraServers, socketOf } from '../switches.js';
import { SWITCH } from '../tools.js';
import { ECHO_BYTE, calibrationProgram } from './calibration-program.js';

/** The first echoes run cold code, and are not counted. */
const COLD_ECHOES = 50;
/** The two kinds take turns, so a busy host slows both alike. */
const ECHOES = Array.from({ length: 275 }, (_, index) => (index % 3 === 0 ? ECHO_BYTE.bare : ECHO_BYTE.full));
const MAX_MEASURING_NS = 60 * SECOND;

/** In real time. */
export interface Speed {
  /** From the relay through a switch and back: the median, and the 98th percentile. */
  readonly hopNs: number;
  readonly slowHopNs: number;
  /** How much of the median the program takes. The rest is the host's: its kernel, and waking threads. */
  readonly programNs: number;
  /** The time to load the program that was asked about, if any. */
  readonly loadNs: number;
  readonly cores: number;
}

/** By the switch's path and the size of the program to load. The trials of a bench then share one scale. */
const measured = new Map<string, Speed>();

/** Call once `requiredChecks` are met. It takes about a second, the first time in a process. */
export async function measureSpeed(
  signal = new AbortController().signal,
  toLoad?: Network['pipeline'],
): Promise<Speed> {
  const key = `${toolPath(SWITCH)} ${toLoad?.deviceConfig.length}`;
  if (!measured.has(key)) {
    const { echoesNs, loadNs } = await timeSwitch(signal, toLoad);
    const percentile = (share: number, byte = ECHO_BYTE.full): number => {
      const timesNs = echoesNs
        .filter((_, index) => index >= COLD_ECHOES && ECHOES[index] === byte)
        .sort((a, b) => a - b);
      return timesNs[Math.floor(share * timesNs.length)];
    };
    const [hopNs, slowHopNs] = [percentile(0.5), percentile(0.98)];
    const programNs = Math.max(0, hopNs - percentile(0.5, ECHO_BYTE.bare));
    measured.set(key, { hopNs, slowHopNs, programNs, loadNs, cores: availableParallelism() });
  }
  return measured.get(key)!;
}

async function timeSwitch(
  signal: AbortSignal,
  toLoad?: Network['pipeline'],
): Promise<{ echoesNs: number[]; loadNs: number }> {
  const folder = await RunFolder.create();
  let workbench: Workbench | undefined;
  try {
    workbench = await openWorkbench(signal);
    const { clock, processes, priority, sandbox } = workbench;
    const port = portInterface(0, 1);
    const [{ agent }, extraServers] = await Promise.all([openRelay(workbench, [port], []), findExtraServers()]);
    const program = join(folder.path, 'calibration.json');
    writeFileSync(program, calibrationProgram());
    const address = `unix:${socketOf(folder.path, 0)}`;
    const command = [
      ...[
        toolPath(SWITCH),
        program,
        '--device-id',
        String(deviceIdOf(0)),
        '--log-console',
        '--log-level',
        'warn',
        '--interface',
        `1@${port}`,
      ],
      ...extraServerFlags(extraServers, 0),
      ...['--', '--grpc-server-addr', address],
    ];
    const prefix = [...priority.prefix('switch'), ...sandbox.confine(sandbox.main)];
    processes.start('the switch that times BMv2', [...prefix, ...command], { logsOutput: true, cwd: folder.path });
    clock.at(MAX_MEASURING_NS, () => {
      throw new RunError('BMv2 forwarded too few packets in a minute to be timed. Give --time-scale a number.');
    });
    const echoesNs = await agent.call('timeEchoes', ECHOES);
    return { echoesNs, loadNs: toLoad ? await clock.guard(timeLoading(clock, address, toLoad)) : 0 };
  } finally {
    if (workbench) await closeWorkbench(workbench);
    folder.remove();
  }
}

async function timeLoading(clock: RealClock, address: string, pipeline: Network['pipeline']): Promise<number> {
  const client = await P4RuntimeClient.connect({ address, deviceId: deviceIdOf(0), signal: clock.signal });
  try {
    const startNs = clock.now();
    await client.setPipeline(pipeline);
    return clock.now() - startNs;
  } finally {
    client.close();
  }
}
