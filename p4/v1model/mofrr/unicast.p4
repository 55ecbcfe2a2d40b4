// Plain IP routing, with no backup, for a MoFRR program without segment routing. Users have such programs, which
// include this file, metadata.p4 and parser.p4. The controller knows one by its tables.
#ifndef MOFRR_UNICAST_P4
#define MOFRR_UNICAST_P4

control Unicast(in headers_t hdr, inout standard_metadata_t std) {
    action forward(port_t port) {
        std.egress_spec = port;
    }

    table ipv4_route {
        key = { hdr.ipv4.dst_addr : lpm @name("dst"); }
        actions = { forward; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ipv6_route {
        key = { hdr.ipv6.dst_addr : lpm @name("dst"); }
        actions = { forward; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    apply {
        if (hdr.ipv4.isValid()) {
            ipv4_route.apply();
        } else {
            ipv6_route.apply();
        }
    }
}

#endif
