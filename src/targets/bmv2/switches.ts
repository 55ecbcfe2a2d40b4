import { join } from 'node:path';
import type { NodeId, Topology } from '../../topology/topology.js';
import type { Testbed } from '../realtime/testbed.js';
import { run, toolPath } from '../realtime/tools.js';
import { CPU_PORT } from '../target.js';
import { portInterface, portsOf } from './ports.js';
import { SWITCH } from './tools.js';

const FIRST_THRIFT_PORT = 9090;

export function deviceIdOf(node: NodeId): number {
  return node + 1;
}

/** A Unix socket in a private folder: no other user or machine can reach it. */
export function socketOf(folder: string, node: NodeId): string {
  return join(folder, `switch-${node}.sock`);
}

/** Some builds always open a Thrift port. It is in the run's own namespace, but each switch needs a different one. */
export async function hasThrift(): Promise<boolean> {
  const path = toolPath(SWITCH);
  return (await run(`${path} --help`, [path, '--help'])).includes('--thrift-port');
}

export interface SwitchOptions {
  readonly folder: string;
  readonly thrift: boolean;
  /** Whether each switch writes what it receives and sends into `folder`. */
  readonly captures: boolean;
}

/** Starts a `simple_switch_grpc` for each node, with no program yet. */
export function startSwitches(testbed: Testbed, topology: Topology, { folder, thrift, captures }: SwitchOptions): void {
  const { switches, markers } = testbed.priority.share(topology.nodes.length);
  const confined = testbed.sandbox.confine(testbed.sandbox.main);
  testbed.generator.keepBehind(markers);
  for (const { id, name } of topology.nodes) {
    const command = [
      toolPath(SWITCH),
      ...['--no-p4', '--device-id', String(deviceIdOf(id)), '--log-console', '--log-level', 'warn'],
      ...portsOf(topology, id).flatMap((port) => ['--interface', `${port}@${portInterface(id, port)}`]),
      ...(thrift ? ['--thrift-port', String(FIRST_THRIFT_PORT + id)] : []),
      ...(captures ? [`--pcap=${folder}`] : []),
      ...['--', '--cpu-port', String(CPU_PORT), '--grpc-server-addr', `unix:${socketOf(folder, id)}`],
    ];
    testbed.processes.start(`switch ${name}`, [...switches[id], ...confined, ...command], {
      logsOutput: true,
      cwd: folder,
    });
  }
}
