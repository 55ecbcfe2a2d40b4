// What `doctor` says of the bmv2 target. Unlike a run, it starts each P4 tool and times the switch.
import { execa } from 'execa';
import { messageOf } from '../../common/errors.js';
import { US } from '../../common/time.js';
import { Priority } from '../realtime/system/priority.js';
import { blocks, toolPath, type Check, type Tool } from '../realtime/system/tools.js';
import { measureSpeed } from './calibration/speed.js';
import { P4C, requiredChecks, SWITCH, versionOf } from './tools.js';

/** The first release whose v1model.p4 has `clone_preserving_field_list`, which every program of ours calls. */
const OLDEST_P4C = '1.2.2.1';
/** For the timed program. On a server's core, an optimised build takes about 40 us, and one that can log about 250. */
const SLOW_PROGRAM_NS = 150 * US;

export async function checks(): Promise<Check[]> {
  const [compiler, bmv2, ...others] = await requiredChecks();
  const [p4c, running] = [await withVersion(compiler, P4C, OLDEST_P4C), await withVersion(bmv2, SWITCH)];
  if (others.some(blocks)) return [p4c, running, ...others];
  return [p4c, running, ...others, await priorityCheck(), ...(running.ok ? [await speedCheck()] : [])];
}

async function withVersion(check: Check, tool: Tool, oldest = '0'): Promise<Check> {
  if (!check.ok) return check;
  try {
    const version = await versionOf(tool);
    const detail = `${check.detail} (${version})`;
    const isTooOld = /^\d/.test(version) && version.localeCompare(oldest, 'en', { numeric: true }) < 0;
    if (!isTooOld) return { ...check, detail };
    return { ...check, ok: false, detail: `${detail} is too old: the programs need ${oldest}`, remedy: tool.remedy };
  } catch (error) {
    return { ...check, ok: false, detail: messageOf(error), remedy: tool.remedy };
  }
}

async function priorityCheck(): Promise<Check> {
  const { isRealTime } = await Priority.detect();
  return {
    name: 'real-time priority',
    ok: isRealTime,
    optional: true,
    detail: isRealTime ? 'allowed' : 'not allowed, so other programs can spoil a trial',
    remedy: 'Run with sudo, or raise rtprio to 4 in /etc/security/limits.conf.',
  };
}

async function speedCheck(): Promise<Check> {
  const name = "BMv2's speed";
  const remedy =
    'Runs are slowed to match. For quicker ones, configure BMv2 with --disable-logging-macros CXXFLAGS=-O3.';
  try {
    const [{ hopNs, programNs }, logs] = [await measureSpeed(), await hasLogging()];
    const hop = `${Math.round(hopNs / US)} us a packet, ${Math.round(programNs / US)} of them in the program`;
    if (logs) return { name, ok: false, optional: true, detail: `a slow build, with logging in it: ${hop}`, remedy };
    const ok = programNs < SLOW_PROGRAM_NS;
    return { name, ok, optional: true, detail: ok ? hop : `a slow build, or a slow processor: ${hop}`, remedy };
  } catch (error) {
    return { name, ok: false, detail: messageOf(error), remedy: SWITCH.remedy };
  }
}

/** A build without logging says so when asked to trace. It then stops at the folder for captures, which is none. */
async function hasLogging(): Promise<boolean> {
  const flags = ['--no-p4', '--log-console', '--log-level', 'trace', '--pcap=/dev/null'];
  const { all } = await execa(toolPath(SWITCH), flags, { reject: false, all: true, stdin: 'ignore', timeout: 10_000 });
  return !all?.includes('disabled logging macros');
}
