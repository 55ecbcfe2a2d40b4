// Everything that is not a host's traffic: ticks, hellos, alarms and notifications.
#ifndef SR_SIGNALLING_P4
#define SR_SIGNALLING_P4

#include "congestion.p4"
#include "notices.p4"
#include "notify.p4"

// It ends ingress for each of those packets.
control Signalling(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    Liveness()         liveness;
    AgeNotice()        age;
    KeepAlarm()        keep_alarm;
    Notify()           notify;
    HearNotification() hear;

    apply {
        liveness.apply(hdr, meta, std);
        if (meta.common.is_liveness) {
            if (IS_ALARM(hdr.bfd)) {
                keep_alarm.apply(hdr);
            }
            if (meta.common.in_role == ROLE_GENERATOR) {
                age.apply(meta);
                notify.apply(meta, std);
            }
            exit;
        }
        if (hdr.notification.isValid() && hdr.ipv4.dst_addr == NOTIFICATION_GROUP
                && meta.common.in_role == ROLE_LINK) {
            hear.apply(hdr, meta, std);
            exit;
        }
    }
}

control SrEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsOut()         ports;
    MakeNotification() notification;
    WatchQueue()       queue;

    apply {
        notification.apply(hdr, meta, std);
        ports.apply(hdr, meta, std);
        queue.apply(std);
    }
}

#endif
