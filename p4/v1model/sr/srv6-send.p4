// Sends a packet on the chosen path. A repair's segments go in one more encapsulation, which its last segment removes.
#ifndef SR_SRV6_SEND_P4
#define SR_SRV6_SEND_P4

control SendEncapsulated(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    FinishHeader() finish;

    // `repairs` is 0 on a primary path.
    action send(port_t port, bit<3> repairs) {
        std.egress_spec = port;
        meta.repairs = meta.repairs + repairs;
        hdr.outer.traffic_class[7:5] = meta.repairs;
        hdr.outer.hop_limit = hdr.outer.hop_limit - 1;
    }

    // sid1 is the last segment, as in the header.
    action steer(port_t port, bit<3> repairs, ipv6_addr_t src, bit<8> last_entry,
                 ipv6_addr_t sid1, ipv6_addr_t sid2, ipv6_addr_t sid3, ipv6_addr_t sid4,
                 ipv6_addr_t sid5, ipv6_addr_t sid6, ipv6_addr_t sid7, ipv6_addr_t sid8) {
        send(port, repairs);
        hdr.repair.setValid();
        hdr.repair.src_addr = src;
        hdr.repair_srh.setValid();
        hdr.repair_srh.last_entry = last_entry;
        hdr.repair_sids[0] = { sid1 };
        hdr.repair_sids[1] = { sid2 };
        hdr.repair_sids[2] = { sid3 };
        hdr.repair_sids[3] = { sid4 };
        hdr.repair_sids[4] = { sid5 };
        hdr.repair_sids[5] = { sid6 };
        hdr.repair_sids[6] = { sid7 };
        hdr.repair_sids[7] = { sid8 };
    }

    table path {
        key = { meta.route.path : exact @name("id"); }
        actions = { send; steer; NoAction; }
        const default_action = NoAction();
        size = MAX_PATHS;
    }

    apply {
        path.apply();
        if (hdr.repair.isValid()) {
            finish.apply(hdr.repair, hdr.repair_srh, hdr.repair_sids, PROTO_IPV6, hdr.outer.payload_len + 40, meta);
        }
    }
}

#endif
