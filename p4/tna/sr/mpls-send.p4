// Sends a labelled packet on the chosen path, as in ../../v1model/sr/mpls-send.p4.
// The chip adds only whole containers, so the new label and count are worked out in metadata and copied in later.
#ifndef TNA_SR_MPLS_SEND_P4
#define TNA_SR_MPLS_SEND_P4

control SendLabelled(inout headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_tm_t tm) {
    label_t next_srgb  = IMPLICIT_NULL;
    label_t next_label = 0;

    action send(port_t port, label_t srgb, bit<3> repairs) {
        tm.ucast_egress_port = port;
        next_srgb = srgb;
        next_label = meta.sid_index + srgb;
        meta.repairs = meta.repairs + repairs;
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

    action count_repairs() {
        hdr.mpls.tc = meta.repairs;
        hdr.repair[0].tc = meta.repairs;
        hdr.repair[1].tc = meta.repairs;
        hdr.repair[2].tc = meta.repairs;
        hdr.repair[3].tc = meta.repairs;
        hdr.repair[4].tc = meta.repairs;
        hdr.repair[5].tc = meta.repairs;
        hdr.repair[6].tc = meta.repairs;
        hdr.repair[7].tc = meta.repairs;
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
        count_repairs();

        if (next_srgb != IMPLICIT_NULL) {
            hdr.mpls.label = next_label;
        } else {
            if (hdr.mpls.bos == 0) {
                // The next label is now the active one.
            } else if (hdr.repair[7].isValid()) {
                hdr.repair[7].bos = 1;
            } else if (hdr.ipv4.isValid()) {
                hdr.ethernet.ether_type = ETHERTYPE_IPV4;
            } else {
                hdr.ethernet.ether_type = ETHERTYPE_IPV6;
            }
            hdr.mpls.setInvalid();
        }
    }
}

#endif
