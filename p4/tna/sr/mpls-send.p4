// Sends a labelled packet on the chosen path, as in ../../v1model/sr/mpls-send.p4.
// The chip adds only whole containers, so the new label and count are worked out apart and copied in later.
#ifndef TNA_SR_MPLS_SEND_P4
#define TNA_SR_MPLS_SEND_P4

control SendLabelled(inout headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_tm_t tm) {
    label_t next_srgb  = IMPLICIT_NULL;
    label_t next_label = 0;
    bit<3>  added      = 0;

    // The sum and the label lie in containers of different sizes, and only a hash unit can carry bits between those.
    Hash<label_t>(HashAlgorithm_t.IDENTITY) copy;

    action send(port_t port, label_t srgb, bit<3> repairs) {
        tm.ucast_egress_port = port;
        next_srgb = srgb;
        next_label = meta.sid_index + srgb;
        added = repairs;
    }

    action steer(port_t port, label_t srgb, bit<3> repairs,
                 label_t label1, label_t label2, label_t label3, label_t label4,
                 label_t label5, label_t label6, label_t label7, label_t label8) {
        send(port, srgb, repairs);
        hdr.repair[0] = { label8, 0, 0, 255 };
        hdr.repair[1] = { label7, 0, 0, 255 };
        hdr.repair[2] = { label6, 0, 0, 255 };
        hdr.repair[3] = { label5, 0, 0, 255 };
        hdr.repair[4] = { label4, 0, 0, 255 };
        hdr.repair[5] = { label3, 0, 0, 255 };
        hdr.repair[6] = { label2, 0, 0, 255 };
        hdr.repair[7] = { label1, 0, 0, 255 };
    }

    table path {
        key = { meta.route.path : exact @name("id"); }
        actions = { send; steer; NoAction; }
        const default_action = NoAction();
        size = MAX_PATHS;
    }

    action set_count(bit<3> count) {
        hdr.mpls.tc = count;
        hdr.repair[0].tc = count;
        hdr.repair[1].tc = count;
        hdr.repair[2].tc = count;
        hdr.repair[3].tc = count;
        hdr.repair[4].tc = count;
        hdr.repair[5].tc = count;
        hdr.repair[6].tc = count;
        hdr.repair[7].tc = count;
    }

    // A sum, written as a table. Only a repair adds to the count or pushes labels, and only below MAX_REPAIRS.
    table count_repairs {
        key = {
            hdr.mpls.tc : exact;
            added       : exact;
        }
        actions = { set_count; NoAction; }
        const entries = {
            (0, 1) : set_count(1);
            (0, 2) : set_count(2);
            (1, 1) : set_count(2);
            (1, 2) : set_count(3);
        }
        const default_action = NoAction();
        size = 4;
    }

    action swap() {
        hdr.mpls.label = copy.get(next_label);
    }

    action pop() {
        hdr.mpls.setInvalid();
    }

    action pop_under_repair() {
        pop();
        hdr.repair[7].bos = 1;
    }

    action pop_last(bit<16> ether_type) {
        pop();
        hdr.ethernet.ether_type = ether_type;
    }

    table swap_or_pop {
        key = {
            next_srgb               : ternary;
            hdr.mpls.bos            : ternary;
            hdr.repair[7].isValid() : ternary;
            hdr.ipv4.isValid()      : ternary;
        }
        actions = { swap; pop; pop_under_repair; pop_last; }
        const entries = {
            (IMPLICIT_NULL, 0, _,    _)    : pop();
            (IMPLICIT_NULL, _, true, _)    : pop_under_repair();
            (IMPLICIT_NULL, _, _,    true) : pop_last(ETHERTYPE_IPV4);
            (IMPLICIT_NULL, _, _,    _)    : pop_last(ETHERTYPE_IPV6);
            (_,             _, _,    _)    : swap();
        }
        size = 5;
    }

    Trim() trim_repair;

    apply {
        path.apply();
        count_repairs.apply();
        if (hdr.repair[7].isValid()) {
            trim_repair.apply(hdr.repair[0], hdr.repair[1], hdr.repair[2], hdr.repair[3], hdr.repair[4], hdr.repair[5],
                              hdr.repair[6]);
        }
        swap_or_pop.apply();
    }
}

#endif
