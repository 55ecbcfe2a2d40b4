// RMR 3.7's loop guards, as in ../../v1model/ring/loop_guard.p4.
#ifndef TNA_RING_LOOP_GUARD_P4
#define TNA_RING_LOOP_GUARD_P4

control LoopGuard(inout headers_t hdr, in metadata_t meta, inout ingress_intrinsic_metadata_for_deparser_t deparser) {
    action limit_ttl() {
        hdr.mpls.ttl = min(hdr.mpls.ttl, meta.backup.hops);
    }

    action mark_protected() {
        hdr.mpls.bos = 0;
        hdr.protected_mark = { LABEL_PROTECTED, 0, 1, 1 };
    }

    table loop_guard {
        actions = { limit_ttl; mark_protected; NoAction; }
        default_action = limit_ttl();
        size = 1;
    }

    apply {
        if (hdr.protected_mark.isValid()) {
            deparser.drop_ctl = 1;
        } else if (hdr.mpls.isValid()) {
            loop_guard.apply();
        }
    }
}

#endif
