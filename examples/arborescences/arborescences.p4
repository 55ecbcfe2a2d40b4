// Circular routing on arc-disjoint spanning arborescences (Chiesa et al., arXiv:1409.0034).
//
// A packet follows one tree to its destination. Where that tree's next link is down, it moves to the next tree.
// No two trees share a direction of a link, so the port that a packet came in by says which tree it is on.
#include <core.p4>
#include <v1model.p4>

#include "common/ip_pipeline.p4"

control CircularRouting(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsIn()  ports;
    Liveness() liveness;

    bit<16> root       = 0;       // the destination's switch
    bool    is_transit = false;

    action deliver(port_t port) {
        std.egress_spec = port;
    }

    action towards(bit<16> switch_id) {
        root = switch_id;
        is_transit = true;
    }

    table ipv4_destination {
        key = { hdr.ipv4.dst_addr : exact @name("dst"); }
        actions = { deliver; towards; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ipv6_destination {
        key = { hdr.ipv6.dst_addr : exact @name("dst"); }
        actions = { deliver; towards; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    // `first` is the port on the packet's own tree, and the others are those on the trees that follow it.
    action circle(port_t first, port_t second, port_t third) {
        bit<32> first_hold;
        bit<32> second_hold;
        port_hold.read(first_hold, (bit<32>) first);
        port_hold.read(second_hold, (bit<32>) second);
        std.egress_spec = first_hold == 0 ? first : (second_hold == 0 ? second : third);
    }

    table trees {
        key = {
            root                : exact @name("root");
            meta.common.in_port : exact @name("in_port");
        }
        actions = { circle; NoAction; }
        const default_action = NoAction();
        size = 65536;
    }

    apply {
        ports.apply(hdr, meta, std);
        liveness.apply(hdr, meta, std);
        if (meta.common.is_liveness) {
            return;
        }

        // With more failures than the trees can stand, a packet may circle until its TTL runs out.
        if (hdr.ipv4.isValid() && hdr.ipv4.ttl > 1) {
            hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
            ipv4_destination.apply();
        } else if (hdr.ipv6.isValid() && hdr.ipv6.hop_limit > 1) {
            hdr.ipv6.hop_limit = hdr.ipv6.hop_limit - 1;
            ipv6_destination.apply();
        }
        if (is_transit) {
            trees.apply();
        }
    }
}

V1Switch(IpParser(), VerifyNothing(), CircularRouting(), IpEgress(), UpdateIpv4Checksum(), IpDeparser()) main;
