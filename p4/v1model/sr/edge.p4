// IP at the edge of the segment-routing domain.
#ifndef SR_EDGE_P4
#define SR_EDGE_P4

// To a host's packet the whole domain is one hop (the pipe model, RFC 3443 section 3.3).
// A packet that has lost a hop can also never pass for a hello, whose TTL is 255.
#include "../common/count_hop.p4"

// The same for every packet of a flow, so that a flow keeps to one path and stays in order.
control FlowHash(in headers_t hdr, inout metadata_t meta) {
    apply {
        if (hdr.ipv4.isValid()) {
            hash(meta.flow_hash, HashAlgorithm.crc32, 20w0,
                 { hdr.ipv4.src_addr, hdr.ipv4.dst_addr, meta.src_port, meta.dst_port }, 32w0x100000);
        } else if (hdr.ipv6.isValid()) {
            hash(meta.flow_hash, HashAlgorithm.crc32, 20w0,
                 { hdr.ipv6.src_addr, hdr.ipv6.dst_addr, meta.src_port, meta.dst_port }, 32w0x100000);
        }
    }
}

// Hands a packet with no segments left to its host.
control Deliver(in headers_t hdr, inout standard_metadata_t std) {
    action deliver(port_t port) {
        std.egress_spec = port;
    }

    table ipv4_host {
        key = { hdr.ipv4.dst_addr : exact @name("dst"); }
        actions = { deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    table ipv6_host {
        key = { hdr.ipv6.dst_addr : exact @name("dst"); }
        actions = { deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        if (hdr.ipv4.isValid()) {
            ipv4_host.apply();
        } else if (hdr.ipv6.isValid()) {
            ipv6_host.apply();
        }
    }
}

#endif
