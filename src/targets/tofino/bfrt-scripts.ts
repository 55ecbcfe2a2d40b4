// Scripts for the SDE's bfrt_python, which does what P4Runtime cannot: it adds ports and starts the packet generator.
// The names are those of bf_rt_port_tf1.json and bf_rt_pktgen_tf1.json in p4lang/open-p4studio.
import { InputError, printable } from '../../common/errors.js';
import { SECOND } from '../../common/time.js';
import { generatorFrame } from '../../packet/frames.js';
import { APP } from '../../packet/generator.js';
import { quote } from '../../scenario/check.js';
import type { NodeId } from '../../topology/topology.js';
import type { PortSettings } from '../attach/inventory-schema.js';
import type { Inventory } from '../attach/inventory.js';
import { pipeOf, PORTS_IN_A_PIPE } from './pipes.js';

/** bfshell's exit status does not depend on the script, so a script that fails prints a line that starts with this. */
export const FAILURE_MARK = 'The script failed:';

const FECS = { none: 'BF_FEC_TYP_NONE', firecode: 'BF_FEC_TYP_FIRECODE', 'reed-solomon': 'BF_FEC_TYP_REED_SOLOMON' };
/** The driver refuses a frame that would be under 64 bytes with the chip's own header and the checksum. */
const FRAME_BYTES = 60;
const MAX_TIMER_NS = 2 ** 32 - 1;

/** Run after each load. It may be run again, and leaves alone the ports that are already there. */
export function setupScript(inventory: Inventory, node: NodeId, tickIntervalNs: number): string {
  const about = `Sets up ${inventory.topology.name(node)}. Run it after each load of the program.`;
  return script(about, [], [...portLines(inventory, node), ...generatorLines(inventory, node, tickIntervalNs)]);
}

/** The chip reports a port's loss of signal once, and only if this has been run since the port came up. */
export function armScript({ topology }: Inventory, node: NodeId, ports: readonly number[], waitNs: number): string {
  const about = `Arms the port-down trigger of ${topology.name(node)}. Run it before the first failure, and after each repair.`;
  return script(
    about,
    ['import time', ''],
    [
      `deadline = time.time() + ${waitNs / SECOND}`,
      `for port in [${ports.join(', ')}]:`,
      "    while not bfrt.port.port.get(DEV_PORT=port, print_ents=False, from_hw=True).data[b'$PORT_UP']:",
      '        if time.time() > deadline:',
      "            raise RuntimeError('port %d is still down' % port)",
      '        time.sleep(0.05)',
      '    bfrt.tf1.pktgen.port_cfg.mod(dev_port=port, clear_port_down_enable=True)',
    ],
  );
}

function script(about: string, imports: readonly string[], body: readonly string[]): string {
  return [
    // Python would take a name in the first two lines for the file's encoding, if it held "coding:".
    '# Written by p4-switchover, for: run_bfshell.sh -b FILE',
    '#',
    `# ${printable(about)}`,
    ...imports,
    'try:',
    ...body.map((line) => line && `    ${line}`),
    'except Exception as error:',
    `    print('\\n${FAILURE_MARK}', error)`,
    '    raise',
    '',
  ].join('\n');
}

function portLines(inventory: Inventory, node: NodeId): string[] {
  const { topology, switches, jacks } = inventory;
  const { generatorJack, generatorPort } = switches[node];
  const cabled = [
    ...topology.arcsFrom(node).map(({ port, link }) => ({ port, use: `link ${topology.links[link].name}` })),
    ...topology.hostsAt(node).flatMap(({ id, port, name }) => (jacks[id] ? [{ port, use: `host ${name}` }] : [])),
    ...(generatorJack ? [{ port: generatorPort, use: "the generator's cable" }] : []),
  ];
  const rows = cabled.map(({ port, use }) => {
    const { speed, fec = 'none', autoNegotiation } = settingsOf(inventory, node, port);
    const negotiation = autoNegotiation === undefined ? 'DEFAULT' : autoNegotiation ? 'FORCE_ENABLE' : 'FORCE_DISABLE';
    return `    (${port}, 'BF_SPEED_${speed}', '${FECS[fec]}', 'PM_AN_${negotiation}'),  # ${printable(use)}`;
  });
  return [
    'for port, speed, fec, negotiation in [',
    ...rows,
    ']:',
    '    if bfrt.port.port.get(DEV_PORT=port, print_ents=False) == -1:',
    '        bfrt.port.port.add(DEV_PORT=port, SPEED=speed, FEC=fec, AUTO_NEGOTIATION=negotiation)',
    '    bfrt.port.port.mod(DEV_PORT=port, PORT_ENABLE=True)',
    '',
  ];
}

function settingsOf({ tofino, switches, topology, locate }: Inventory, node: NodeId, port: number): PortSettings {
  const settings = { ...tofino?.ports, ...switches[node].ports[port] };
  if (settings.speed) return settings;
  const subject = `port ${port} of ${quote(topology.name(node))}`;
  throw new InputError(`${subject} needs a speed. Give every port one with "ports: { speed: 10G }".`, locate('tofino'));
}

function generatorLines(inventory: Inventory, node: NodeId, tickIntervalNs: number): string[] {
  const { generatorPort, fromSwitch } = inventory.switches[node];
  const stop = [
    '# An earlier run may have left these going.',
    'apps = bfrt.tf1.pktgen.app_cfg',
    `apps.mod_with_trigger_timer_periodic(app_id=${APP.tick}, app_enable=False)`,
    `apps.mod_with_trigger_port_down(app_id=${APP.portDown}, app_enable=False)`,
  ];
  if (fromSwitch.length === 0) return stop;

  const pipe = `pipe=${pipeOf(generatorPort)}`;
  const frame = Buffer.concat([generatorFrame(APP.tick, 0)], FRAME_BYTES);
  const start = (trigger: string, own: string, packets: number): string[] => [
    `apps.mod_with_${trigger}(`,
    `    ${own}, batch_count_cfg=0, packets_per_batch_cfg=${packets - 1},`,
    `    pkt_buffer_offset=0, pkt_len=len(frame), pipe_local_source_port=${generatorPort % PORTS_IN_A_PIPE},`,
    `    increment_source_port=False, app_enable=True, ${pipe})`,
  ];
  const lines = [
    ...stop,
    '',
    '# The chip puts its own six bytes before this frame. Its counts start from 0, and its source port is 0 unless set.',
    `frame = list(bytearray.fromhex('${frame.toString('hex')}'))`,
    `bfrt.tf1.pktgen.pkt_buffer.mod(pkt_buffer_offset=0, pkt_buffer_size=len(frame), buffer=frame, ${pipe})`,
    `bfrt.tf1.pktgen.port_cfg.mod(dev_port=${generatorPort}, pktgen_enable=True)`,
  ];
  const links = inventory.topology.arcsFrom(node).length;
  if (fromSwitch.includes('ticks') && links > 0) {
    const timer = `app_id=${APP.tick}, timer_nanosec=${timerOf(inventory, node, tickIntervalNs)}`;
    lines.push(...start('trigger_timer_periodic', timer, links));
  }
  if (fromSwitch.includes('port-down')) lines.push(...start('trigger_port_down', `app_id=${APP.portDown}`, 1));
  return lines;
}

function timerOf({ topology, locate }: Inventory, node: NodeId, intervalNs: number): number {
  if (intervalNs <= MAX_TIMER_NS) return Math.round(intervalNs);
  throw new InputError(
    `the chip's timer cannot wait ${intervalNs / SECOND} s between ticks; its limit is 4.29 s.`,
    locate('switches', topology.name(node), 'generator'),
  );
}
