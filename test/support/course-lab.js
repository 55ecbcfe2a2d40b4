// A course's lab on the embedded target, with hosts that send frames of a test's own making.
import { MS } from '#src/common/time.js';
import { openLab } from '#src/harness/lab/lab.js';
import { addressBytes, ipFrame, macBytes, onesSum } from '#src/packet/frames.js';
import { loadScenario } from '#src/schemes/scenarios.js';

export const [SYN, ACK] = [0x02, 0x10];

/** Runs `use` on the lab, and closes it. */
export async function withLab(path, use, overrides = { protection: 'static' }) {
  const lab = await openLab(await loadScenario(path, overrides), { transport: 'in-process' });
  const { hosts } = lab.scenario.topology;
  const hostNamed = (name) => hosts.find((host) => host.name === name);

  /** Sends frames one interval apart, and gives those that reach any host, as `{ to, frame }`. */
  async function send(from, frames, intervalNs = MS) {
    const heard = [];
    for (const { id, name } of hosts) lab.network.hosts[id].listener = (frame) => heard.push({ to: name, frame });
    for (const frame of [frames].flat()) {
      lab.network.hosts[hostNamed(from).id].inject(frame);
      await lab.wait(intervalNs);
    }
    await lab.wait(2000 * MS);
    return heard;
  }

  /** A TCP segment between two hosts. */
  function tcp(from, to, { sourcePort = 5000, destinationPort = 80, flags = SYN, tos = 0, bytes = 20 } = {}) {
    const payload = Buffer.alloc(bytes);
    payload.writeUInt16BE(sourcePort, 0);
    payload.writeUInt16BE(destinationPort, 2);
    payload.writeUInt16BE(0x5000 | flags, 12);
    const [[sourceMac, source], [destinationMac, destination]] = [from, to]
      .map(hostNamed)
      .map(({ mac, ipv4 }) => [macBytes(mac), addressBytes(ipv4)]);
    const frame = ipFrame({ sourceMac, destinationMac, source, destination, protocol: 6, payload });
    frame[15] = tos;
    frame.writeUInt16BE(0, 24);
    frame.writeUInt16BE(0xffff - onesSum(frame, 14, 34), 24);
    return frame;
  }

  const client = (name) => lab.control.client(lab.scenario.topology.find(name).id);
  try {
    return await use({ lab, send, tcp, client });
  } finally {
    await lab.close();
  }
}

export const receivers = (heard) => heard.map(({ to }) => to);
