// Remote protection at the switch beside the trouble: it tells its subscribers, on every tick, for as long as it lasts.
// While all is well it sends nothing.
#ifndef SR_NOTIFY_P4
#define SR_NOTIFY_P4

// Runs in ingress, for a tick or a port event.
control Notify(inout metadata_t meta, inout standard_metadata_t std) {
    Congestion() congestion;

    bit<16> group = 0;

    action notify(bit<16> subscribers, ipv4_addr_t src, resource_t resource) {
        group = subscribers;
        meta.notifier = src;
        meta.resource = resource;
    }

    table subscription {
        key = { meta.common.watched_port : exact @name("port"); }
        actions = { notify; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    action degraded(bit<16> severity) {
        meta.severity = severity;
    }

    // Written when a port's line rate changes.
    table port_capacity {
        key = { meta.common.watched_port : exact @name("port"); }
        actions = { degraded; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        if (subscription.apply().miss) {
            return;
        }
        port_capacity.apply();
        congestion.apply(meta);
        if (meta.common.port_is_down || meta.severity > SEVERITY_FAILED) {
            meta.severity = SEVERITY_FAILED;
        }
        bool is_alarm = std.mcast_grp == EVERY_LINK;
        if (meta.severity != 0 && !is_alarm) {
            // One replica is still the hello. The others go toward the subscribers.
            std.mcast_grp = group;
        }
    }
}

// Runs in egress, where the replicas can differ.
control MakeNotification(inout headers_t hdr, in metadata_t meta, inout standard_metadata_t std) {
    apply {
        if (std.egress_rid == RID_NOTIFICATION) {
            hdr.generator.setInvalid();
            hdr.bfd.setInvalid();
            hdr.ethernet.dst_addr = NOTIFICATION_MAC;
            // Class 6, network control, so that it does not wait in the queue that it reports.
            hdr.ipv4 = { 4, 5, 0xc0, 32, 0, 0, 0, 255, PROTO_UDP, 0, meta.notifier, NOTIFICATION_GROUP };
            hdr.udp  = { UDP_PORT_NOTIFICATION, UDP_PORT_NOTIFICATION, 12, 0 };
            hdr.notification = { meta.severity, meta.resource };
        } else if (std.egress_rid == RID_HELLO && !hdr.bfd.isValid()) {
            mark_to_drop(std);
        }
    }
}

#endif
