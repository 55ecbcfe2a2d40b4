// What a switch does with the active SID (RFC 8986): act on its own, and route any other toward its owner.
#ifndef SR_SRV6_ENDPOINT_P4
#define SR_SRV6_ENDPOINT_P4

control Endpoint(inout headers_t hdr, inout metadata_t meta) {
    // Section 4.1: on to the next segment.
    action end() { }

    // Section 4.2: the same, by one link.
    action end_x(next_hop_t next_hop) {
        meta.route.next_hop = next_hop;
    }

    // Section 4.8: decapsulate for a host.
    action end_dt46() { }

    table my_sid {
        key = { hdr.outer.dst_addr : exact @name("sid"); }
        actions = { end; end_x; end_dt46; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS + 2;
    }

    action next_segment() {
        hdr.srh.segments_left = hdr.srh.segments_left - 1;
        hdr.outer.traffic_class[7:5] = (bit<3>) hdr.srh.tag;
    }

    action remove_srh() {
        hdr.srh.setInvalid();
        hdr.sids.pop_front(MAX_SEGMENTS);
    }

    apply {
        switch (my_sid.apply().action_run) {
            end:
            end_x: {
                if (hdr.srh.segments_left > 0) {
                    next_segment();
                    hdr.outer.dst_addr = hdr.sids[hdr.srh.segments_left].address;
                } else if (hdr.ipv6.isValid()) {
                    // The end of a repair (section 4.16.3): the packet inside is now the outer one.
                    remove_srh();
                    hdr.outer = hdr.ipv6;
                    hdr.ipv6.setInvalid();
                } else {
                    exit;
                }
            }
            end_dt46: {
                if (hdr.srh.segments_left > 0) {
                    exit;
                }
                remove_srh();
                hdr.outer.setInvalid();
                hdr.ethernet.ether_type = hdr.ipv4.isValid() ? ETHERTYPE_IPV4 : ETHERTYPE_IPV6;
            }
        }
    }
}

// Runs for a packet that is still encapsulated after that.
control Locator(in headers_t hdr, inout metadata_t meta) {
    action forward(next_hop_t next_hop) {
        meta.route.next_hop = next_hop;
    }

    action balance(next_hop_t group) {
        forward(group);
        meta.route.is_group = true;
    }

    table locator {
        key = { hdr.outer.dst_addr : lpm @name("dst"); }
        actions = { forward; balance; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    apply {
        if (hdr.outer.hop_limit <= 1) {
            exit;
        }
        meta.flow_hash = hdr.outer.flow_label;
        meta.repairs = hdr.outer.traffic_class[7:5];
        // End.X has chosen already.
        if (meta.route.next_hop == 0) {
            locator.apply();
        }
    }
}

#endif
