// Fast reroute as it is often published: each route has a backup, and a script tells the program which ports are down.
#include <core.p4>
#include <v1model.p4>

const bit<16> ETHER_TYPE_IPV4 = 0x0800;

header ethernet_t { bit<48> dst; bit<48> src; bit<16> ether_type; }
header ipv4_t { bit<96> unread; bit<32> src; bit<32> dst; }
struct headers_t { ethernet_t ethernet; ipv4_t ipv4; }
struct metadata_t { bit<9> backup; }

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) {
    state start {
        packet.extract(hdr.ethernet);
        transition select(hdr.ethernet.ether_type) { ETHER_TYPE_IPV4: ipv4; default: accept; }
    }
    state ipv4 { packet.extract(hdr.ipv4); transition accept; }
}

control Route(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) {
    action forward(bit<48> mac, bit<9> port, bit<9> backup) {
        hdr.ethernet.dst = mac;
        standard.egress_spec = port;
        meta.backup = backup;
    }
    table routes {
        key = { hdr.ipv4.dst: lpm; }
        actions = { forward; NoAction; }
    }

    action use_backup() { standard.egress_spec = meta.backup; }
    table port_status {
        key = { standard.egress_spec: exact @name("port"); }
        actions = { use_backup; NoAction; }
    }

    apply {
        mark_to_drop(standard);
        if (hdr.ipv4.isValid()) {
            if (routes.apply().hit) { port_status.apply(); }
        }
    }
}

control Nothing(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) { apply {} }
control Checksum(inout headers_t hdr, inout metadata_t meta) { apply {} }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(Parse(), Checksum(), Route(), Nothing(), Checksum(), Deparse()) main;
