// Sends a labelled packet on the chosen path: swap or pop the active label, then push a repair's labels over it.
#ifndef SR_MPLS_SEND_P4
#define SR_MPLS_SEND_P4

control SendLabelled(inout headers_t hdr, in metadata_t meta, inout standard_metadata_t std) {
    label_t next_srgb = IMPLICIT_NULL;

    // `srgb` is the first label of the switch that will read the active label next. It is IMPLICIT_NULL where the
    // segment ends at that switch, which then needs no label. `repairs` is 0 on a primary path.
    action send(port_t port, label_t srgb, bit<3> repairs) {
        std.egress_spec = port;
        next_srgb = srgb;
        hdr.mpls.tc = hdr.mpls.tc + repairs;
    }

    // label1 goes directly over the active label. Labels that a repair does not need are IMPLICIT_NULL.
    action steer(port_t port, label_t srgb, bit<3> repairs,
                 label_t label1, label_t label2, label_t label3, label_t label4,
                 label_t label5, label_t label6, label_t label7, label_t label8) {
        send(port, srgb, repairs);
        hdr.repair[0] = { label8, hdr.mpls.tc, 0, 255 };
        hdr.repair[1] = { label7, hdr.mpls.tc, 0, 255 };
        hdr.repair[2] = { label6, hdr.mpls.tc, 0, 255 };
        hdr.repair[3] = { label5, hdr.mpls.tc, 0, 255 };
        hdr.repair[4] = { label4, hdr.mpls.tc, 0, 255 };
        hdr.repair[5] = { label3, hdr.mpls.tc, 0, 255 };
        hdr.repair[6] = { label2, hdr.mpls.tc, 0, 255 };
        hdr.repair[7] = { label1, hdr.mpls.tc, 0, 255 };
    }

    table path {
        key = { meta.route.path : exact @name("id"); }
        actions = { send; steer; NoAction; }
        const default_action = NoAction();
        size = MAX_PATHS;
    }

    apply {
        path.apply();
        if (hdr.repair[7].isValid()) {
            if (hdr.repair[0].label == IMPLICIT_NULL) { hdr.repair[0].setInvalid(); }
            if (hdr.repair[1].label == IMPLICIT_NULL) { hdr.repair[1].setInvalid(); }
            if (hdr.repair[2].label == IMPLICIT_NULL) { hdr.repair[2].setInvalid(); }
            if (hdr.repair[3].label == IMPLICIT_NULL) { hdr.repair[3].setInvalid(); }
            if (hdr.repair[4].label == IMPLICIT_NULL) { hdr.repair[4].setInvalid(); }
            if (hdr.repair[5].label == IMPLICIT_NULL) { hdr.repair[5].setInvalid(); }
            if (hdr.repair[6].label == IMPLICIT_NULL) { hdr.repair[6].setInvalid(); }
        }

        if (next_srgb != IMPLICIT_NULL) {
            // Swap (RFC 8660 section 2.4): a node segment's label is its index in the reader's block.
            hdr.mpls.label = next_srgb + meta.sid_index;
            hdr.mpls.ttl = hdr.mpls.ttl - 1;
            return;
        }

        // Pop. If that was the last label, something else is now at the bottom.
        if (hdr.repair[7].isValid()) {
            hdr.repair[7].bos = hdr.mpls.bos;
        } else if (hdr.mpls.bos == 1) {
            hdr.ethernet.ether_type = hdr.ipv4.isValid() ? ETHERTYPE_IPV4 : ETHERTYPE_IPV6;
        }
        hdr.mpls.setInvalid();
    }
}

#endif
