// Small P4 programs on one embedded switch.
import { viewOf } from '#src/common/bytes.js';
import { compileSource } from '#src/compiler/index.js';
import { loadProgram } from '#src/switch/index.js';

/** A v1model program from its parts. By default the packet is one header `hdr.h` of these fields, sent to port 1. */
export function v1model({
  fields = 'bit<8> a; bit<8> b;',
  types = '',
  headers = '',
  metadata = '',
  parserLocals = '',
  states = 'state start { packet.extract(hdr.h); transition accept; }',
  verify = '',
  locals = '',
  ingress = '',
  egress = '',
  compute = '',
}) {
  return `#include <core.p4>
#include <v1model.p4>
${types}
header h_t { ${fields} }
struct headers_t { h_t h; ${headers} }
struct meta_t { ${metadata} }
parser P(packet_in packet, out headers_t hdr, inout meta_t meta, inout standard_metadata_t std) {
  ${parserLocals} ${states}
}
control V(inout headers_t hdr, inout meta_t meta) { apply { ${verify} } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t std) {
  ${locals}
  apply { std.egress_spec = 1; ${ingress} }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t std) { apply { ${egress} } }
control C(inout headers_t hdr, inout meta_t meta) { apply { ${compute} } }
control D(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
`;
}

/** A device with `send(hex)`, which gives what came out as `port:hex`, and `id(name)`, which reads the P4Info. */
export function startDevice(compiled, { ports, ...options } = {}) {
  let output = [];
  const device = loadProgram(compiled).createDevice({
    ...options,
    ports: {
      // Spare bytes that are not zero show up a deparser that relies on a clean buffer.
      allocate: (length) => new Uint8Array(length + 3).fill(0xee),
      transmit: (port, frame, length) => output.push(`${port}:${Buffer.from(frame).toString('hex', 0, length)}`),
      queueDepth: () => 0,
      queueDelayNs: () => 0,
      ...ports,
    },
  });
  const send = (hex, { port = 0, nowNs = 0, reusable = true } = {}) => {
    const frame = Buffer.from(`${hex.replaceAll(' ', '')}dddd`, 'hex');
    output = [];
    device.receive(port, frame, frame.length - 2, nowNs, reusable ? viewOf(frame) : undefined);
    return output;
  };
  const objects = Object.values(compiled.p4info).filter(Array.isArray).flat();
  const id = (name) => objects.find(({ preamble }) => `.${preamble.name}`.endsWith(`.${name}`)).preamble.id;
  const call = (name, ...params) => ({ actionId: id(name), params: params.map(BigInt) });
  return { device, send, id, call };
}

export function startV1model(parts, options) {
  return startDevice(compileSource(v1model(parts), 'test.p4'), options);
}
