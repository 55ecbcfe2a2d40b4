// Relaying notifications, keeping them and forgetting them, as in ../../v1model/sr/notices.p4.
#ifndef TNA_SR_NOTICES_P4
#define TNA_SR_NOTICES_P4

control HearNotification(inout headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_tm_t tm) {
    action lose_notification() { }

    table notification_fault {
        key = { meta.common.in_port : exact @name("port"); }
        actions = { lose_notification; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    action relay(MulticastGroupId_t group) {
        tm.mcast_grp_a = group;
        hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
        meta.common.new_checksum = true;
    }

    action subscribe(MulticastGroupId_t group, port_t slot) {
        relay(group);
        meta.notice.op = NOTICE_HEAR;
        meta.notice.slot = slot;
        meta.notice.operand = hdr.notification.severity ++ hdr.notification.resource;
    }

    table notification_tree {
        key = { hdr.notification.resource : exact @name("resource"); }
        actions = { relay; subscribe; NoAction; }
        const default_action = NoAction();
        size = MAX_RESOURCES;
    }

    apply {
        if (hdr.ipv4.ttl != 0) {
            if (notification_fault.apply().miss) {
                notification_tree.apply();
            }
        }
    }
}

struct slot_t {
    bit<32> notice;   // its severity, then its resource. 0 is none.
    bit<32> ticks_left;
}

// A packet gets one access to a register, so a notice and its age share a cell, and the cell does the comparing.
control Notices(inout notice_access_t access) {
    Register<slot_t, port_t>(MAX_PORTS) notices;

    RegisterAction<slot_t, port_t, bit<32>>(notices) if_graver = {
        void apply(inout slot_t slot, out bit<32> notice) {
            notice = 0;
            if (slot.notice > access.operand) {
                notice = slot.notice;
            }
        }
    };

    // The gravest notice keeps the slot until it is about to expire.
    RegisterAction<slot_t, port_t, bit<32>>(notices) offer = {
        void apply(inout slot_t slot, out bit<32> held) {
            held = slot.notice;
            if (slot.notice <= access.operand || slot.ticks_left <= 1) {
                slot.notice = access.operand;
                slot.ticks_left = (bit<32>) NOTICE_TICKS;
            }
        }
    };

    RegisterAction<slot_t, port_t, bit<32>>(notices) count_down = {
        void apply(inout slot_t slot, out bit<32> ticks_left) {
            ticks_left = slot.ticks_left;
            if (slot.ticks_left <= 1) {
                slot.notice = 0;
                slot.ticks_left = 0;
            } else {
                slot.ticks_left = slot.ticks_left - 1;
            }
        }
    };

    action read_notice() { access.result = if_graver.execute(access.slot); }
    action hear_notice() { access.result = offer.execute(access.slot); }
    action age_notice()  { access.result = count_down.execute(access.slot); }

    table access_notice {
        key = { access.op : exact; }
        actions = { read_notice; hear_notice; age_notice; NoAction; }
        const entries = {
            NOTICE_READ : read_notice();
            NOTICE_HEAR : hear_notice();
            NOTICE_AGE  : age_notice();
        }
        const default_action = NoAction();
        size = 4;
    }

    apply {
        access_notice.apply();
    }
}

// Tells the controller when a slot fills or empties. It runs before LivenessOut, whose report matters more.
control ReportNotice(inout metadata_t meta, inout ingress_intrinsic_metadata_for_deparser_t deparser) {
    action report(bit<8> reason) {
        meta.report.reason = reason;
        meta.report.port = (bit<16>) meta.notice.slot;
        meta.common.mirror_session = CLONE_TO_CONTROLLER;
        deparser.mirror_type = MIRROR_REPORT;
    }

    table notice_change {
        key = {
            meta.notice.op     : exact;
            meta.notice.result : exact;
        }
        actions = { report; NoAction; }
        const entries = {
            (NOTICE_HEAR, 0) : report(REASON_NOTIFIED);
            (NOTICE_AGE,  1) : report(REASON_NOTICE_EXPIRED);
        }
        const default_action = NoAction();
        size = 2;
    }

    apply {
        notice_change.apply();
    }
}

#endif
