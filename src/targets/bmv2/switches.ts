import { join } from 'node:path';
import type { NodeId, Topology } from '../../topology/topology.js';
import type { Child } from '../realtime/system/processes.js';
import type { Testbed } from '../realtime/testbed.js';
import { run, toolPath } from '../realtime/system/tools.js';
import { CPU_PORT } from '../target.js';
import { portInterface, portsOf } from './links/ports.js';
import { SWITCH } from './tools.js';

const FIRST_THRIFT_PORT = 9090;

export function deviceIdOf(node: NodeId): number {
  return node + 1;
}

/** A Unix socket in a private folder: no other user or machine can reach it. */
export function socketOf(folder: string, node: NodeId): string {
  return join(folder, `switch-${node}.sock`);
}

/** The servers that a build of BMv2 opens besides P4Runtime's, asked or not. Packaged builds have both. */
export interface ExtraServers {
  readonly thrift: boolean;
  readonly notifications: boolean;
}

export async function findExtraServers(): Promise<ExtraServers> {
  const path = toolPath(SWITCH);
  const help = await run(`${path} --help`, [path, '--help']);
  return { thrift: help.includes('--thrift-port'), notifications: help.includes('--notifications-addr') };
}

/** Keeps a switch's extra servers apart from those of other switches, given a network namespace for each run. */
export function extraServerFlags({ thrift, notifications }: ExtraServers, node: NodeId): string[] {
  return [
    ...(thrift ? ['--thrift-port', String(FIRST_THRIFT_PORT + node)] : []),
    // The default is a file in /tmp named by the device ID, which all runs and users share. This one needs no file.
    ...(notifications ? ['--notifications-addr', 'inproc://notifications'] : []),
  ];
}

export interface SwitchOptions {
  readonly folder: string;
  readonly extraServers: ExtraServers;
  /** Whether each switch writes what it receives and sends into `folder`. */
  readonly captures: boolean;
  cpuPortOf?(node: NodeId): number;
}

/** Starts a `simple_switch_grpc` for each node, with no program yet. Gives the processes that hold them. */
export function startSwitches(testbed: Testbed, topology: Topology, options: SwitchOptions): Child[] {
  const { folder, extraServers, captures } = options;
  const switches = testbed.priority.share(topology.nodes.length);
  const confined = testbed.sandbox.confine(testbed.sandbox.main);
  return topology.nodes.map(({ id, name }) => {
    const command = [
      toolPath(SWITCH),
      ...['--no-p4', '--device-id', String(deviceIdOf(id)), '--log-console', '--log-level', 'warn'],
      ...portsOf(topology, id).flatMap((port) => ['--interface', `${port}@${portInterface(id, port)}`]),
      ...extraServerFlags(extraServers, id),
      ...(captures ? [`--pcap=${folder}`] : []),
      ...[
        '--',
        '--cpu-port',
        String(options.cpuPortOf?.(id) ?? CPU_PORT),
        '--grpc-server-addr',
        `unix:${socketOf(folder, id)}`,
      ],
    ];
    return testbed.processes.start(`switch ${name}`, [...switches[id], ...confined, ...command], {
      logsOutput: true,
      cwd: folder,
    });
  });
}
