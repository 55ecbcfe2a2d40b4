// RMR 3.7: when the anchor itself is dead, its two neighbours would wrap its traffic back and forth.
//
// The controller picks a guard by setting the table's default action. The draft's first guard needs none: the source
// pushes a TTL of 2n.
#ifndef RING_LOOP_GUARD_P4
#define RING_LOOP_GUARD_P4

control LoopGuard(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    // The second guard: just enough to reach the anchor. It only ever lowers the TTL, or each wrap would renew it.
    action limit_ttl() {
        hdr.mpls.ttl = hdr.mpls.ttl < meta.backup.hops ? hdr.mpls.ttl : meta.backup.hops;
    }

    // The third guard: a label under the ring's says that the packet has been wrapped once.
    action mark_protected() {
        hdr.mpls.bos = 0;
        hdr.protected_mark = { LABEL_PROTECTED, 0, 1, 1 };
    }

    table loop_guard {
        actions = { limit_ttl; mark_protected; NoAction; }
        default_action = limit_ttl();
    }

    apply {
        if (hdr.protected_mark.isValid()) {
            mark_to_drop(std);
        } else {
            loop_guard.apply();
        }
    }
}

#endif
