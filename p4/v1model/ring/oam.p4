// RMR 6: finds a fault in one LSP, which link hellos cannot see.
//
// The anchor sends a check round each direction, and counts those that do not come back. Its verdict on one
// direction rides in the check of the other, which still passes every source.
#ifndef RING_OAM_P4
#define RING_OAM_P4

control Oam(inout headers_t hdr, inout metadata_t meta) {
    register<bit<8>>(MAX_LSPS) missed_checks;
    register<bit<1>>(MAX_LSPS) lsp_broken;

    apply {
        if (meta.entering) {
            bit<1> broken;
            lsp_broken.read(broken, (bit<32>) meta.lsp);
            meta.steered = meta.steered || broken == 1;
            return;
        }
        if (!hdr.bfd.isValid() || !hdr.ipv4.isValid() || hdr.ipv4.dst_addr != OAM_ADDRESS) {
            return;
        }

        bit<32> checked  = hdr.bfd.my_discriminator;
        bit<32> opposite = hdr.bfd.your_discriminator;

        if (meta.common.in_role == ROLE_LINK) {
            if (hdr.mpls.isValid()) {
                lsp_broken.write(opposite, (bit<1>) (hdr.bfd.state == BFD_DOWN));
            } else {
                missed_checks.write(checked, 0);   // popped here, so it has come back
            }
        } else if (meta.common.in_role == ROLE_GENERATOR) {
            if (!meta.primary.is_up) {
                missed_checks.write(checked, 0);   // a dead link is no fault of the LSP
                return;
            }
            bit<8> missed;
            missed_checks.read(missed, opposite);
            missed_checks.write(opposite, missed |+| 1);
            if (missed >= hdr.bfd.detect_mult) {
                hdr.bfd.state = BFD_DOWN;
                hdr.bfd.diagnostic = BFD_DIAG_TIME_EXPIRED;
            }
            if (missed == hdr.bfd.detect_mult) {
                meta.report = { REASON_LSP_BROKEN, (port_t) meta.way };
                clone_preserving_field_list(CloneType.I2E, CLONE_TO_CONTROLLER, KEEP_REPORT);
            }
        }
    }
}

#endif
