// RMR 6, as in ../../v1model/ring/oam.p4, cut in two: what sources read comes before Bundles, and the anchor's count,
// which needs to know whether its link is up, after.
#ifndef TNA_RING_OAM_P4
#define TNA_RING_OAM_P4

// Keeps the verdicts that passing checks carry.
control OamVerdicts(in headers_t hdr, inout metadata_t meta) {
    Register<bit<8>, lsp_t>(MAX_LSPS, 0) lsp_broken;

    RegisterAction<bit<8>, lsp_t, bit<1>>(lsp_broken) look = {
        void apply(inout bit<8> broken, out bit<1> result) {
            result = 0;
            if (broken != 0) {
                result = 1;
            }
        }
    };

    RegisterAction<bit<8>, lsp_t, bit<1>>(lsp_broken) set_broken = {
        void apply(inout bit<8> broken) {
            broken = 1;
        }
    };

    RegisterAction<bit<8>, lsp_t, bit<1>>(lsp_broken) set_working = {
        void apply(inout bit<8> broken) {
            broken = 0;
        }
    };

    action read_verdict() { meta.lsp_is_broken = look.execute(meta.lsp); }
    action hear_broken()  { set_broken.execute(meta.lsp); }
    action hear_working() { set_working.execute(meta.lsp); }

    table update_verdict {
        key = {
            meta.job      : ternary;
            hdr.bfd.state : ternary;
        }
        actions = { read_verdict; hear_broken; hear_working; NoAction; }
        const entries = {
            (JOB_ENTERING,      _)        : read_verdict();
            (JOB_CHECK_PASSING, BFD_DOWN) : hear_broken();
            (JOB_CHECK_PASSING, _)        : hear_working();
        }
        const default_action = NoAction();
        size = 4;
    }

    apply {
        if (meta.job == JOB_CHECK_PASSING) {
            meta.lsp = hdr.bfd.your_discriminator[15:0];
        }
        update_verdict.apply();
    }
}

// At the anchor: counts the checks that do not come back, and gives the verdict.
control OamCount(inout headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_deparser_t deparser) {
    Register<bit<8>, lsp_t>(MAX_LSPS, 0) missed_checks;

    // An action has one result, so this is the count once that has reached the multiplier, and 0 until then.
    RegisterAction<bit<8>, lsp_t, bit<8>>(missed_checks) count_miss = {
        void apply(inout bit<8> missed, out bit<8> too_many) {
            too_many = 0;
            if (missed >= hdr.bfd.detect_mult) {
                too_many = missed;
            }
            missed = missed |+| 1;
        }
    };

    RegisterAction<bit<8>, lsp_t, bit<8>>(missed_checks) clear_misses = {
        void apply(inout bit<8> missed) {
            missed = 0;
        }
    };

    action report_broken() {
        meta.report.reason = REASON_LSP_BROKEN;
        meta.common.mirror_session = CLONE_TO_CONTROLLER;
        deparser.mirror_type = MIRROR_REPORT;
    }

    apply {
        if (meta.job == JOB_CHECK_MADE && meta.primary.is_up == 1) {
            bit<8> too_many = count_miss.execute(hdr.bfd.your_discriminator[15:0]);
            if (too_many != 0) {
                hdr.bfd.state = BFD_DOWN;
                hdr.bfd.diagnostic = BFD_DIAG_TIME_EXPIRED;
            }
            if (too_many == hdr.bfd.detect_mult) {
                report_broken();
            }
        } else if (meta.job == JOB_CHECK_MADE || meta.job == JOB_CHECK_BACK) {
            // It has come back, or its link is dead, which is no fault of the LSP.
            clear_misses.execute(hdr.bfd.my_discriminator[15:0]);
        }
    }
}

#endif
