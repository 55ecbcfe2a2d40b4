// Plain IP routing. The fast reroute is multicast-only, so these routes have no backup.
#ifndef TNA_MOFRR_UNICAST_P4
#define TNA_MOFRR_UNICAST_P4

control Unicast(in headers_t hdr, inout ingress_intrinsic_metadata_for_tm_t tm) {
    action forward(port_t port) {
        tm.ucast_egress_port = port;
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
