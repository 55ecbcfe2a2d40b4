// Segment routing over MPLS with fast reroute and remote protection, for Tofino. It has the tables of
// ../v1model/sr.p4, which is the one to read first.
//
// A register lives in one stage. So every kind of packet first works out what it wants of the notices, then all of
// them pass the notices, and then all of them pass the ports' state.
#include <core.p4>
#include <tna.p4>

#include "sr/metadata.p4"

struct headers_t {
    packet_in_t            packet_in;
    packet_out_t           packet_out;
    bridged_notice_t       bridged;
    ethernet_t             ethernet;
    mpls_t[MAX_SEGMENTS]   repair;   // pushed here
    mpls_t                 mpls;     // the active segment
    mpls_t[MAX_LABELS - 1] below;
    ipv4_t                 ipv4;
    ipv6_t                 ipv6;
    udp_t                  udp;
    generator_t            generator;
    bfd_t                  bfd;
    notification_t         notification;
}

#include "common/parser.p4"
#include "common/ports.p4"
#include "common/liveness.p4"
#include "common/deparser.p4"
#include "sr/trim.p4"
#include "../shared/sr/mpls-push.p4"
#include "sr/edge.p4"
#include "sr/next-hop.p4"
#include "sr/notices.p4"
#include "sr/notify.p4"
#include "sr/mpls-send.p4"
#include "sr/egress.p4"

parser SrParser(packet_in packet, out headers_t hdr, out metadata_t meta, out ingress_intrinsic_metadata_t intrinsic) {
    COMMON_START_STATES

    #include "../shared/sr/mpls-states.p4"
    #include "../shared/sr/ip-states.p4"
}

control SrIngress(inout headers_t hdr, inout metadata_t meta,
                  in ingress_intrinsic_metadata_t intrinsic,
                  in ingress_intrinsic_metadata_from_parser_t from_parser,
                  inout ingress_intrinsic_metadata_for_deparser_t deparser,
                  inout ingress_intrinsic_metadata_for_tm_t tm) {
    PortsIn()          ports;
    LivenessIn()       liveness;
    PortHold()         port_state;
    LivenessOut()      reports;
    CountHop()         count_hop;
    PushLabels()       push_labels;
    Deliver()          to_host;
    FlowHash()         flow_hash;
    NextHop()          look_up;
    HearNotification() hear;
    Notices()          notices;
    ReportNotice()     report_notice;
    RemoteRepair()     remote;
    Notify()           notify;
    SendLabelled()     send_on;

    apply {
        meta.route = { 0, false, 0, 0 };
        meta.notice = { NOTICE_SKIP, 0, 0, 0 };
        flow_hash.apply(hdr, meta);
        ports.apply(hdr, meta, tm);

        if (meta.common.in_role == ROLE_HOST) {
            if (hdr.mpls.isValid()) {
                deparser.drop_ctl = 1;   // RFC 8402 section 8.1: a host may not choose its own segments
            } else {
                count_hop.apply(hdr, meta, deparser);
                push_labels.apply(hdr, meta);
            }
        }

        if (IS_LIVENESS(meta.common.kind)) {
            liveness.apply(hdr, meta, tm);
            if (meta.common.in_role == ROLE_GENERATOR) {
                meta.notice.op = NOTICE_AGE;
                meta.notice.slot = meta.common.watched_port;
            }
        } else if (meta.common.kind != KIND_DATA) {
            // Nothing to forward.
        } else if (hdr.mpls.isValid()) {
            look_up.apply(hdr, meta);
        } else if (hdr.notification.isValid() && hdr.ipv4.dst_addr == NOTIFICATION_GROUP
                && meta.common.in_role == ROLE_LINK) {
            hear.apply(hdr, meta, tm);
        } else {
            to_host.apply(hdr, tm);
        }

        notices.apply(meta.notice);
        report_notice.apply(meta, deparser);
        if (meta.notice.op == NOTICE_READ && hdr.mpls.tc == 0) {
            remote.apply(meta);
        }

        bit<32> hold;
        port_state.apply(meta.common, meta.common.watched_port, hold);
        if (IS_LIVENESS(meta.common.kind)) {
            reports.apply(meta, hold, deparser);
            if (meta.common.in_role == ROLE_GENERATOR) {
                notify.apply(hdr, meta, tm);
            }
        } else if (meta.notice.op == NOTICE_READ) {
            // Local protection (RFC 9855): this switch's own link is down.
            if (hold != 0 && hdr.mpls.tc < MAX_REPAIRS) {
                meta.route.path = meta.route.backup;
            }
            send_on.apply(hdr, meta, tm);
        }
    }
}

control SrDeparser(packet_out packet, inout headers_t hdr, in metadata_t meta,
                   in ingress_intrinsic_metadata_for_deparser_t deparser) {
    CommonDeparser() common;

    apply {
        common.apply(hdr, meta, deparser);
        packet.emit(hdr);
    }
}

Pipeline(SrParser(), SrIngress(), SrDeparser(), SrEgressParser(), SrEgress(), SrEgressDeparser()) pipe;

// Without this, metadata that a packet has not written may hold another field's bits.
@pa_auto_init_metadata
Switch(pipe) main;
