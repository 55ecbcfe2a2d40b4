// Making notifications of ticks, as in ../../v1model/sr/notify.p4 but without its watch on the queue.
#ifndef TNA_SR_NOTIFY_P4
#define TNA_SR_NOTIFY_P4

// Runs in ingress, after LivenessOut, for a tick or a port event.
control Notify(inout headers_t hdr, in metadata_t meta, inout ingress_intrinsic_metadata_for_tm_t tm) {
    MulticastGroupId_t group    = 0;
    ipv4_addr_t        notifier = 0;
    resource_t         subject  = 0;
    bit<16>            lost     = 0;

    action notify(MulticastGroupId_t subscribers, ipv4_addr_t src, resource_t resource) {
        group = subscribers;
        notifier = src;
        subject = resource;
    }

    table subscription {
        key = { meta.common.watched_port : exact @name("port"); }
        actions = { notify; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    action degraded(bit<16> severity) {
        lost = severity;
    }

    table port_capacity {
        key = { meta.common.watched_port : exact @name("port"); }
        actions = { degraded; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    // The hello becomes one of the replicas.
    action multicast(bit<16> severity) {
        hdr.bridged = { notifier, severity, subject };
        tm.mcast_grp_a = group;
        invalidate(tm.ucast_egress_port);
    }

    apply {
        subscription.apply();
        port_capacity.apply();
        if (group != 0) {
            if (meta.common.port_is_down) {
                multicast(SEVERITY_FAILED);
            } else if (lost != 0) {
                multicast(lost);
            }
        }
    }
}

#endif
