// Multicast-only fast reroute (RFC 7431): two feeds in, one feed out.
//
// A channel is a source and a group, (S,G). PIM Joins build a tree for it, and a switch with receivers, the merge
// point, joins it twice by different paths. Both feeds flow all the time, so a failure needs no signalling: the merge
// point only changes which one it drops. mofrr/multicast.p4 does that.
//
// The second path is borrowed from TI-LFA (RFC 9860), which protects the same switches' unicast over SR-MPLS.
#include <core.p4>
#include <v1model.p4>

#include "mofrr/feed.p4"
#define MORE_METADATA feed_t feed; bool is_pim;
#include "sr/metadata.p4"

struct headers_t {
    packet_in_t            packet_in;
    packet_out_t           packet_out;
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
    rtp_t                  rtp;
}

#include "common/checksums.p4"
#include "common/liveness.p4"
#include "common/ports.p4"
#include "sr/signalling.p4"
#include "sr/edge.p4"
#include "sr/protection.p4"
#include "sr/trim.p4"
#include "../shared/sr/mpls-push.p4"
#include "sr/mpls-lfib.p4"
#include "sr/mpls-send.p4"
#include "mofrr/multicast.p4"

parser MofrrParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    #include "mofrr/start-states.p4"
    #include "../shared/sr/mpls-states.p4"
    #include "../shared/sr/ip-states.p4"
}

// The controls of sr.p4, in the same order.
control Unicast(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    CountHop()     count_hop;
    PushLabels()   push_labels;
    Deliver()      to_host;
    Lfib()         look_up;
    FlowHash()     flow_hash;
    Protection()   protection;
    SendLabelled() send_on;

    apply {
        if (meta.common.in_role == ROLE_HOST) {
            if (hdr.mpls.isValid()) {
                exit;   // RFC 8402 section 8.1: a host may not choose its own segments
            }
            count_hop.apply(hdr);
            push_labels.apply(hdr, meta);
        }

        if (hdr.mpls.isValid()) {
            look_up.apply(hdr, meta);
            flow_hash.apply(hdr, meta);
            protection.apply(meta);
            send_on.apply(hdr, meta, std);
        } else {
            to_host.apply(hdr, std);
        }
    }
}

control MofrrIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsIn()    ports;
    Signalling() signalling;
    Multicast()  multicast;
    Unicast()    unicast;

    apply {
        ports.apply(hdr, meta, std);
        signalling.apply(hdr, meta, std);
        if (hdr.ethernet.dst_addr[40:40] == 1) {
            multicast.apply(hdr, meta, std);
        } else {
            unicast.apply(hdr, meta, std);
        }
    }
}

V1Switch(MofrrParser(), VerifyNothing(), MofrrIngress(), SrEgress(), UpdateIpv4Checksum(), MofrrDeparser()) main;
