// A small label switch with a table of each match kind, for labels.stf.
#include <core.p4>
#include <v1model.p4>

header label_t {
    bit<15> value;
    bit<1>  last;
}

header address_t {
    bit<48> dst;
    bit<8>  class;
}

struct headers_t {
    label_t[3] labels;
    address_t  address;
}

struct metadata_t { }

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    state start {
        packet.extract(hdr.labels.next);
        transition select(hdr.labels.last.last) {
            0: start;
            1: address;
        }
    }

    state address {
        packet.extract(hdr.address);
        transition accept;
    }
}

control NoChecksum(inout headers_t hdr, inout metadata_t meta) {
    apply { }
}

control Route(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    counter(4, CounterType.packets_and_bytes) by_port;

    action send(bit<9> port) {
        std.egress_spec = port;
    }

    action pop(bit<9> port) {
        hdr.labels.pop_front(1);
        send(port);
    }

    action flood(bit<16> group) {
        std.mcast_grp = group;
    }

    action copy(bit<32> session) {
        clone(CloneType.I2E, session);
    }

    action drop() {
        mark_to_drop(std);
    }

    table labels {
        key = { hdr.labels[0].value : exact; }
        actions = { pop; flood; }
    }

    table routes {
        key = { hdr.address.dst : lpm; }
        actions = { send; drop; }
        default_action = drop;
    }

    table filters {
        key = {
            hdr.address.dst   : ternary;
            hdr.address.class : range;
        }
        actions = { copy; drop; }
    }

    apply {
        by_port.count((bit<32>) std.ingress_port);
        if (labels.apply().miss) {
            routes.apply();
        }
        filters.apply();
    }
}

control Leave(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    apply { }
}

control Deparse(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

V1Switch(Parse(), NoChecksum(), Route(), Leave(), NoChecksum(), Deparse()) main;
