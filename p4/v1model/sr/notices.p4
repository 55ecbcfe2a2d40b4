// Remote protection away from the trouble: relaying notifications, keeping them, and forgetting them.
//
// Nothing announces recovery. A notice that is no longer repeated expires, so a lost message cannot leave it on.
#ifndef SR_NOTICES_P4
#define SR_NOTICES_P4

// For each slot, the notification in force: its severity, then its resource. 0 is none.
// A slot is named after a port that leads to the resources that share it, and that port's ticks age it.
register<bit<32>>(MAX_PORTS) notices;
register<bit<8>>(MAX_PORTS)  notice_ticks_left;

// In which interval this switch last heard of each resource, by the low bits of its number, and of any at all.
register<bit<32>>(1024) resource_heard_at;
register<bit<32>>(1)    notice_heard_at;

// The links that alarms have named since notifications began. No diversion may cross them.
register<link_set_t>(1) alarmed_links;

// Whether a diversion that the slot's notice calls for is both needed and safe.
control CheckDiversion(in port_t port, in resource_t about, in link_set_t links, out bool is_sound) {
    apply {
        bit<32>    now;
        bit<32>    heard_at;
        bit<32>    hold;
        link_set_t alarmed;
        intervals.read(now, 0);
        resource_heard_at.read(heard_at, (bit<32>) about[9:0]);
        port_hold.read(hold, (bit<32>) port);
        alarmed_links.read(alarmed, 0);
        is_sound = now - heard_at <= (bit<32>) NOTICE_TICKS && hold == 0 && (alarmed & links) == 0;
    }
}

// Runs for an alarm, whether this switch heard it or raised it.
control KeepAlarm(in headers_t hdr) {
    apply {
        link_set_t alarmed;
        alarmed_links.read(alarmed, 0);
        alarmed_links.write(0, alarmed | ALARM_LINKS(hdr.bfd));
    }
}

control StampNotice(in resource_t resource) {
    apply {
        bit<32> now;
        bit<32> before;
        intervals.read(now, 0);
        notice_heard_at.read(before, 0);
        if (now - before > (bit<32>) NOTICE_TICKS) {
            alarmed_links.write(0, 0);   // a new trouble, to which the old alarms do not speak
        }
        notice_heard_at.write(0, now);
        resource_heard_at.write((bit<32>) resource[9:0], now);
    }
}

control HearNotification(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    StampNotice() stamp;

    action lose_notification() { }

    // Lets a scenario lose notifications, to show that local protection does not need them.
    table notification_fault {
        key = { meta.common.in_port : exact @name("port"); }
        actions = { lose_notification; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    // Group 0 has no replicas.
    action relay(bit<16> group) {
        std.mcast_grp = group;
        hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
    }

    action subscribe(bit<16> group, port_t slot) {
        relay(group);
        meta.route.slot = slot;
    }

    table notification_tree {
        key = { hdr.notification.resource : exact @name("resource"); }
        actions = { relay; subscribe; NoAction; }
        const default_action = NoAction();
        size = MAX_RESOURCES;
    }

    apply {
        if (hdr.ipv4.ttl == 0 || notification_fault.apply().hit) {
            return;
        }
        switch (notification_tree.apply().action_run) {
            subscribe: {
                stamp.apply(hdr.notification.resource);
                bit<32> slot  = (bit<32>) meta.route.slot;
                bit<32> heard = hdr.notification.severity ++ hdr.notification.resource;
                bit<32> held;
                bit<8>  ticks_left;
                notices.read(held, slot);
                notice_ticks_left.read(ticks_left, slot);

                // The gravest notice keeps the slot until it is about to expire.
                if (heard >= held || ticks_left <= 1) {
                    notices.write(slot, heard);
                    notice_ticks_left.write(slot, NOTICE_TICKS);
                    if (heard != held) {
                        meta.report = { REASON_NOTIFIED, meta.route.slot };
                        clone_preserving_field_list(CloneType.I2E, CLONE_TO_CONTROLLER, KEEP_REPORT);
                    }
                }
            }
        }
    }
}

// Runs for a tick.
control AgeNotice(inout metadata_t meta) {
    apply {
        bit<32> slot = (bit<32>) meta.common.watched_port;
        bit<8>  ticks_left;
        notice_ticks_left.read(ticks_left, slot);
        notice_ticks_left.write(slot, ticks_left |-| 1);
        if (ticks_left == 1) {
            notices.write(slot, 0);
            // A packet has one clone, and a port's change matters more.
            if (!meta.common.port_changed) {
                meta.report = { REASON_NOTICE_EXPIRED, meta.common.watched_port };
                clone_preserving_field_list(CloneType.I2E, CLONE_TO_CONTROLLER, KEEP_REPORT);
            }
        }
    }
}

#endif
