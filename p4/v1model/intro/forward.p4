// A whole P4 program, with nothing included but the language and the architecture. It forwards IPv4 along a line of
// switches, and drops UDP for one port.
#include <core.p4>
#include <v1model.p4>

const bit<16> ETHERTYPE_IPV4   = 0x0800;
const bit<8>  PROTO_UDP        = 17;
const bit<16> UDP_PORT_BLOCKED = 9;

// A header lists its fields in the order that they have on the wire.
header ethernet_t {
    bit<48> dst_addr;
    bit<48> src_addr;
    bit<16> ether_type;
}

header ipv4_t {
    bit<4>  version;
    bit<4>  ihl;
    bit<8>  diffserv;
    bit<16> total_len;
    bit<16> identification;
    bit<3>  flags;
    bit<13> frag_offset;
    bit<8>  ttl;
    bit<8>  protocol;   // what follows this header
    bit<16> checksum;
    bit<32> src_addr;
    bit<32> dst_addr;
}

header udp_t {
    bit<16> src_port;
    bit<16> dst_port;
    bit<16> len;
    bit<16> checksum;
}

struct headers_t {
    ethernet_t ethernet;
    ipv4_t     ipv4;
    udp_t      udp;
}

struct metadata_t { }

// The parser takes headers off the front of the packet, one state at a time.
parser ForwardParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    state start {
        packet.extract(hdr.ethernet);
        transition select(hdr.ethernet.ether_type) {
            ETHERTYPE_IPV4: parse_ipv4;
            default:        accept;
        }
    }

    state parse_ipv4 {
        packet.extract(hdr.ipv4);
        transition select(hdr.ipv4.protocol) {
            PROTO_UDP: parse_udp;
            default:   accept;
        }
    }

    state parse_udp {
        packet.extract(hdr.udp);
        transition accept;
    }
}

// The ingress control decides where the packet goes.
control ForwardIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    action forward(bit<9> port) {
        std.egress_spec = port;
    }

    action drop() {
        mark_to_drop(std);
    }

    // At every switch of the line, port 1 leads left and port 2 leads right. So the entries can be in the program.
    table route {
        key = { hdr.ipv4.dst_addr : exact; }
        actions = { forward; drop; }
        const default_action = drop();
        const entries = {
            0x0a000001: forward(1);   // 10.0.0.1
            0x0a000002: forward(2);   // 10.0.0.2
        }
    }

    apply {
        if (hdr.ipv4.isValid()) {
            route.apply();
        } else {
            drop();
        }
        if (hdr.udp.isValid() && hdr.udp.dst_port == UDP_PORT_BLOCKED) {
            drop();
        }
    }
}

// The deparser puts headers back on the front of the packet. It passes over any that is not valid.
control ForwardDeparser(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr.ethernet);
        packet.emit(hdr.ipv4);
        packet.emit(hdr.udp);
    }
}

// The architecture has three more blocks, which this program does not need.
control NoChecksums(inout headers_t hdr, inout metadata_t meta) {
    apply { }
}

control NoEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    apply { }
}

V1Switch(ForwardParser(), NoChecksums(), ForwardIngress(), NoEgress(), NoChecksums(), ForwardDeparser()) main;
