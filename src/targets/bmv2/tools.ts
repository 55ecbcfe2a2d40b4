// What the bmv2 target needs of this machine.
import { messageOf } from '../../common/errors.js';
import { IP } from '../realtime/namespace.js';
import { Priority } from '../realtime/priority.js';
import { sandboxChecks, unshareCommand } from '../realtime/sandbox.js';
import { checkTool, failureOf, toolPath, versionOfProgram, type Check, type Tool } from '../realtime/tools.js';

const ELSE_DOCKER = 'Or use --target docker, which needs no P4 tools.';

export const P4C: Tool = {
  names: ['p4c-bm2-ss', 'p4c'],
  setting: 'SWITCHOVER_P4C',
  remedy: `Install p4c (https://github.com/p4lang/p4c; its package is p4lang-p4c), or set SWITCHOVER_P4C to it. ${ELSE_DOCKER}`,
};

export const SWITCH: Tool = {
  names: ['simple_switch_grpc'],
  setting: 'SWITCHOVER_BMV2',
  remedy:
    'Install BMv2 with its P4Runtime server (https://github.com/p4lang/behavioral-model; its package is p4lang-bmv2), ' +
    `or set SWITCHOVER_BMV2 to it. ${ELSE_DOCKER}`,
};

export async function requiredChecks(): Promise<Check[]> {
  const sandbox = await sandboxChecks();
  const tunnels = sandbox.every(({ ok }) => ok) ? [await checkVxlan()] : [];
  return [checkTool(P4C), checkTool(SWITCH), ...sandbox, ...tunnels];
}

/** Everything that `doctor` says of this target. Unlike a run, it also starts each P4 tool. */
export async function checks(): Promise<Check[]> {
  const [compiler, bmv2, ...others] = await requiredChecks();
  const required = [await withVersion(compiler, P4C), await withVersion(bmv2, SWITCH), ...others];
  if (others.some(({ ok }) => !ok)) return required;
  const { isRealTime } = await Priority.detect();
  const priority = {
    name: 'real-time priority',
    ok: isRealTime,
    optional: true,
    detail: isRealTime ? 'allowed' : 'not allowed, so other programs can spoil a trial',
    remedy: 'Run with sudo, or raise rtprio to 4 in /etc/security/limits.conf.',
  };
  return [...required, priority];
}

async function withVersion(check: Check, tool: Tool): Promise<Check> {
  if (!check.ok) return check;
  try {
    return { ...check, detail: `${check.detail} (${await versionOf(tool)})` };
  } catch (error) {
    return { ...check, ok: false, detail: messageOf(error), remedy: tool.remedy };
  }
}

export function versionOf(tool: Tool): Promise<string> {
  return versionOfProgram(toolPath(tool));
}

/** The switches' links are VXLAN tunnels to the relay. */
async function checkVxlan(): Promise<Check> {
  const trial = [toolPath(IP), ...'link add type vxlan id 1 dstport 4789'.split(' ')];
  const refusal = await failureOf([...(await unshareCommand()), ...trial]);
  if (refusal === undefined) return { name: 'VXLAN', ok: true, detail: 'in the kernel' };
  return { name: 'VXLAN', ok: false, detail: refusal, remedy: 'Try: sudo modprobe vxlan' };
}
