// The first switch wraps a host's packet in IPv6 with a segment routing header.
#ifndef SR_SRV6_ENCAPSULATE_P4
#define SR_SRV6_ENCAPSULATE_P4

control Encapsulate(inout headers_t hdr, in metadata_t meta) {
    FinishHeader() finish;

    action encapsulate(ipv6_addr_t src, ipv6_addr_t sid) {
        hdr.outer.setValid();
        hdr.outer.src_addr = src;
        hdr.srh.setValid();
        hdr.srh.last_entry = 0;
        hdr.sids[0] = { sid };
        hdr.ethernet.ether_type = ETHERTYPE_IPV6;
    }

    // sid1 is the last segment, as in the header.
    action encapsulate_list(ipv6_addr_t src, bit<8> last_entry,
                            ipv6_addr_t sid1, ipv6_addr_t sid2, ipv6_addr_t sid3, ipv6_addr_t sid4,
                            ipv6_addr_t sid5, ipv6_addr_t sid6, ipv6_addr_t sid7, ipv6_addr_t sid8) {
        encapsulate(src, sid1);
        hdr.srh.last_entry = last_entry;
        hdr.sids[1] = { sid2 };
        hdr.sids[2] = { sid3 };
        hdr.sids[3] = { sid4 };
        hdr.sids[4] = { sid5 };
        hdr.sids[5] = { sid6 };
        hdr.sids[6] = { sid7 };
        hdr.sids[7] = { sid8 };
    }

    // A flow with an explicit segment list has a policy. Any other follows its route: one segment.
    table ipv4_policy {
        key = {
            hdr.ipv4.src_addr : exact @name("src");
            hdr.ipv4.dst_addr : exact @name("dst");
            meta.src_port     : exact @name("src_port");
            meta.dst_port     : exact @name("dst_port");
        }
        actions = { encapsulate_list; NoAction; }
        const default_action = NoAction();
        size = MAX_POLICIES;
    }

    table ipv4_route {
        key = { hdr.ipv4.dst_addr : lpm @name("dst"); }
        actions = { encapsulate; NoAction; }
        const default_action = NoAction();
        size = MAX_ROUTES;
    }

    table ipv6_policy {
        key = {
            hdr.ipv6.src_addr : exact @name("src");
            hdr.ipv6.dst_addr : exact @name("dst");
            meta.src_port     : exact @name("src_port");
            meta.dst_port     : exact @name("dst_port");
        }
        actions = { encapsulate_list; NoAction; }
        const default_action = NoAction();
        size = MAX_POLICIES;
    }

    table ipv6_route {
        key = { hdr.ipv6.dst_addr : lpm @name("dst"); }
        actions = { encapsulate; NoAction; }
        const default_action = NoAction();
        size = MAX_ROUTES;
    }

    apply {
        bit<8>  protocol = PROTO_IPV4;
        bit<16> bytes = 0;
        if (hdr.ipv4.isValid()) {
            bytes = hdr.ipv4.total_len;
            if (ipv4_policy.apply().miss) {
                ipv4_route.apply();
            }
        } else if (hdr.ipv6.isValid()) {
            protocol = PROTO_IPV6;
            bytes = hdr.ipv6.payload_len + 40;
            if (ipv6_policy.apply().miss) {
                ipv6_route.apply();
            }
        }
        if (hdr.outer.isValid()) {
            finish.apply(hdr.outer, hdr.srh, hdr.sids, protocol, bytes, meta);
        }
    }
}

#endif
