// As much of an IP stack as `ping` needs, for embedded hosts: ARP (RFC 826) and echo (RFC 792, RFC 4443 4).
import ipaddr from 'ipaddr.js';
import { formatAddress, whyDiscarded } from '../harness/trace/frame.js';
import type { EmbeddedHost } from '../targets/embedded/host.js';
import type { Host } from '../topology/topology.js';
import { addressBytes, ETHERNET_BYTES, ETHERTYPE, ipFrame, macBytes, onesSum } from '../packet/frames.js';

export interface EchoReply {
  readonly source: string;
  readonly ttl: number;
  /** The request's identifier and sequence number, as one word. */
  readonly token: number;
}

export const ECHO_BYTES = 64;

const ECHO = {
  ipv4: { protocol: 1, request: 8, reply: 0 },
  ipv6: { protocol: 58, request: 128, reply: 129 },
} as const;
const BROADCAST = Buffer.alloc(6, 0xff);
/** The EtherType, then: Ethernet, IPv4, and the lengths of their addresses. */
const ARP_PREAMBLE = Buffer.from('0806000108000604', 'hex');
const ARP = { request: 1, reply: 2, frameBytes: 42 } as const;

const familyOf = (address: Buffer): 'ipv4' | 'ipv6' => (address.length === 4 ? 'ipv4' : 'ipv6');

/** ICMPv6's checksum also covers a pseudo-header (RFC 4443 2.3). */
function icmpSum(message: Buffer, source: Buffer, destination: Buffer): number {
  if (familyOf(source) === 'ipv4') return onesSum(message, 0, message.length);
  const covered = Buffer.concat([source, destination, message]);
  return onesSum(covered, 0, covered.length, ECHO.ipv6.protocol + message.length);
}

export class HostStack {
  onReply: ((reply: EchoReply) => void) | undefined;
  private readonly permanent: ReadonlyMap<string, Buffer>;
  private readonly neighbours = new Map<string, Buffer>();
  /** The latest message for each address whose MAC address is being asked for. */
  private readonly waiting = new Map<string, Buffer>();

  constructor(
    private readonly port: EmbeddedHost,
    hosts: readonly Host[],
  ) {
    const { arp = {} } = port.host;
    const inSubnet = (): Host[] => hosts.filter(({ ipv4 }) => this.isOnLink(addressBytes(ipv4)));
    const entries = arp === 'static' ? inSubnet().map(({ ipv4, mac }) => [ipv4, mac]) : Object.entries(arp);
    this.permanent = new Map(entries.map(([address, mac]) => [address, macBytes(mac)]));
    port.listener = (frame) => this.receive(frame);
  }

  sendEcho(destination: Buffer, token: number): void {
    const message = Buffer.alloc(ECHO_BYTES);
    message[0] = ECHO[familyOf(destination)].request;
    message.writeUInt32BE(token, 4);
    this.send(destination, message);
  }

  private send(destination: Buffer, message: Buffer): void {
    const address = formatAddress(destination);
    const destinationMac =
      this.permanent.get(address) ??
      (this.isOnLink(destination) ? this.neighbours.get(address) : macBytes(this.port.host.gatewayMac));
    if (!destinationMac) {
      this.waiting.set(address, message);
      return this.sendArp(ARP.request, BROADCAST, destination);
    }
    const family = familyOf(destination);
    const source = this.port.addresses[family];
    message.writeUInt16BE(0, 2);
    message.writeUInt16BE(0xffff - icmpSum(message, source, destination), 2);
    const { protocol } = ECHO[family];
    this.port.inject(
      ipFrame({ sourceMac: this.port.mac, destinationMac, source, destination, protocol, payload: message }),
    );
  }

  private isOnLink(address: Buffer): boolean {
    const { ipv4, onLinkPrefix } = this.port.host;
    if (onLinkPrefix === undefined || familyOf(address) !== 'ipv4') return false;
    return new ipaddr.IPv4([...address]).match(ipaddr.IPv4.parse(ipv4), onLinkPrefix);
  }

  private sendArp(operation: number, targetMac: Buffer, target: Buffer): void {
    const { mac, addresses } = this.port;
    const known = operation === ARP.reply ? targetMac : Buffer.alloc(6);
    this.port.inject(
      Buffer.concat([targetMac, mac, ARP_PREAMBLE, Buffer.of(0, operation), mac, addresses.ipv4, known, target]),
    );
  }

  private receive(frame: Buffer): void {
    if (frame.length >= ARP.frameBytes && frame.subarray(12, 20).equals(ARP_PREAMBLE)) this.receiveArp(frame);
    else if (whyDiscarded(this.port.host, frame) === undefined) this.receiveIp(frame);
  }

  private receiveArp(frame: Buffer): void {
    const [senderMac, sender, target] = [frame.subarray(22, 28), frame.subarray(28, 32), frame.subarray(38, 42)];
    if (!target.equals(this.port.addresses.ipv4)) return;
    const address = formatAddress(sender);
    this.neighbours.set(address, senderMac);
    if (frame[21] === ARP.request) this.sendArp(ARP.reply, senderMac, sender);
    const message = this.waiting.get(address);
    this.waiting.delete(address);
    if (message) this.send(sender, message);
  }

  private receiveIp(frame: Buffer): void {
    const ip = frame.subarray(ETHERNET_BYTES);
    const isIpv4 = frame.readUInt16BE(12) === ETHERTYPE.ipv4;
    const [protocol, ttl] = isIpv4 ? [ip[9], ip[8]] : [ip[6], ip[7]];
    const [source, destination] = isIpv4
      ? [ip.subarray(12, 16), ip.subarray(16, 20)]
      : [ip.subarray(8, 24), ip.subarray(24, 40)];
    const start = isIpv4 ? 4 * (ip[0] & 0x0f) : 40;
    const message = ip.subarray(start, start + ECHO_BYTES);
    const echo = ECHO[familyOf(source)];
    if (protocol !== echo.protocol || message.length < ECHO_BYTES || icmpSum(message, source, destination) !== 0xffff)
      return;
    if (message[0] === echo.reply)
      this.onReply?.({ source: formatAddress(source), ttl, token: message.readUInt32BE(4) });
    else if (message[0] === echo.request) this.send(source, Buffer.from([echo.reply, ...message.subarray(1)]));
  }
}
