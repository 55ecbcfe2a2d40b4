// One process cannot enter many namespaces, but it can hold sockets from all of them: a socket stays in the namespace
// where it was made. So a short-lived process (open-sockets.ts) makes them in each host and hands them over.
import { spawn } from 'node:child_process';
import type { Socket } from 'node:dgram';
import { packagePath } from '../../../common/files/package.js';
import type { Family } from '../../../topology/addresses.js';
import type { HostId } from '../../../topology/topology.js';
import type { Command } from '../system/tools.js';

export interface Binding {
  readonly host: HostId;
  readonly family: Family;
  readonly port: number;
  /** A multicast group to join. */
  readonly group?: string;
}

/** A host's name, the command that enters it, and the sockets wanted there. */
export interface SocketOrder {
  readonly name: string;
  readonly prefix: Command;
  readonly bindings: readonly Binding[];
}

export function keyOf({ host, family, port, group }: Binding): string {
  return [host, family, port, group].join();
}

const OPENER = packagePath('dist/targets/realtime/agents/open-sockets.js');

export function openSockets(
  { name, prefix, bindings }: SocketOrder,
  onSocket: (binding: Binding, socket: Socket) => void,
): Promise<void> {
  const [file, ...args] = [...prefix, process.execPath, OPENER];
  const opener = spawn(file, args, { stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  let complaint = '';
  opener.stderr?.on('data', (chunk) => (complaint += chunk));
  opener.on('message', (index: number, socket) => onSocket(bindings[index], socket as Socket));
  opener.send(bindings);
  return new Promise((resolve, reject) => {
    opener.on('error', reject);
    opener.on('close', (status) => {
      if (status === 0) resolve();
      else reject(new Error(`cannot open a UDP socket in ${name}: ${complaint.trim()}`));
    });
  });
}
