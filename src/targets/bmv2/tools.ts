// What the bmv2 target needs of this machine.
import { IP } from '../realtime/namespaces/namespace.js';
import { sandboxChecks, unshareCommand } from '../realtime/namespaces/sandbox.js';
import { checkTool, failureOf, toolPath, versionOfProgram, type Check, type Tool } from '../realtime/system/tools.js';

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
