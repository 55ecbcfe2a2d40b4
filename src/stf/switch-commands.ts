/** The commands of BMv2's own command line that STF files use. */
import { InputError } from '../common/errors.js';
import type { P4Info } from '../p4info/types.js';
import type { Device, Replica } from '../switch/device.js';
import { findObject } from './entries.js';
import { parseBounded, parseNumber, parsePort, quote, type SwitchCommandName } from './parse.js';

const parseId = (text: string): number => parseBounded(text, 'id', 0xffff);
const parseIndex = (text: string): number => parseBounded(text, 'index', 2 ** 32 - 1);

/** `RATE:BURST`, the rate being for a microsecond. */
function parseRate(text: string): [rate: number, burst: number] {
  const parts = /^(\d{1,9}(?:\.\d+)?):(\d{1,15})$/.exec(text);
  if (!parts) throw new InputError(`expected rate:burst, found ${quote(text)}`);
  return [Math.round(Number(parts[1]) * 1e6), Number(parts[2])];
}

export class SwitchCommands {
  /** BMv2 builds a group from nodes, which are numbered from 0 as they are made. */
  private readonly nodes: Replica[][] = [];
  /** The group that each session mirrors to, which may gain nodes later. */
  private readonly mirroredGroups = new Map<number, number>();

  constructor(
    private readonly device: Device,
    private readonly p4info: P4Info,
  ) {}

  run(name: SwitchCommandName, [first, ...rest]: readonly string[]): void {
    const { device, p4info } = this;
    switch (name) {
      case 'mc_mgrp_create':
        return device.multicastGroups.insert(parseId(first), []);
      case 'mc_node_create':
        return void this.nodes.push(rest.map((port) => ({ port: parsePort(port), instance: parseId(first) })));
      case 'mc_node_associate':
        return this.associate(parseId(first), parseId(rest[0]));
      case 'mirroring_add':
        this.mirroredGroups.delete(parseId(first));
        return this.mirror(parseId(first), [{ port: parsePort(rest[0]), instance: 0 }]);
      case 'mirroring_add_mc':
        this.mirroredGroups.set(parseId(first), parseId(rest[0]));
        return this.mirror(parseId(first), device.multicastGroups.get(parseId(rest[0])) ?? []);
      case 'mirroring_delete':
        this.mirroredGroups.delete(parseId(first));
        return device.cloneSessions.delete(parseId(first));
      case 'register_write': {
        const { id } = findObject(p4info.registers, first, 'register').preamble;
        return device.register(id).write(parseIndex(rest[0]), [parseNumber(rest[1])]);
      }
      case 'meter_set_rates': {
        const { id } = findObject(p4info.meters, first, 'meter').preamble;
        const [[cir, cburst], [pir, pburst]] = rest.slice(1).map(parseRate);
        return device.meter(id).write(parseIndex(rest[0]), { cir, cburst, pir, pburst });
      }
    }
  }

  private associate(group: number, node: number): void {
    if (node >= this.nodes.length) throw new InputError(`there is no multicast node ${node}`);
    const added = this.nodes[node].toSorted((left, right) => left.port - right.port);
    const replicas = [...(this.device.multicastGroups.get(group) ?? []), ...added];
    this.device.multicastGroups.modify(group, replicas);
    for (const [session, mirrored] of this.mirroredGroups) if (mirrored === group) this.mirror(session, replicas);
  }

  private mirror(session: number, replicas: readonly Replica[]): void {
    const { cloneSessions } = this.device;
    if (cloneSessions.get(session)) cloneSessions.modify(session, { replicas });
    else cloneSessions.insert(session, { replicas });
  }
}
