// Segment routing over MPLS (RFC 8660) with fast reroute.
//
//   label -> next hop -> path
//
// A next hop names a primary path and a backup; a path is a port and the labels to push. LFA, remote LFA and TI-LFA
// (RFC 9855) differ only in the backups that the controller installs. Remote protection adds paths that a
// notification switches on. sr/protection.p4 makes the choice.
#include <core.p4>
#include <v1model.p4>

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

parser SrParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    state start {
        transition select(std.ingress_port) {
            CPU_PORT: parse_packet_out;
            default:  parse_ethernet;
        }
    }

    state parse_packet_out {
        packet.extract(hdr.packet_out);
        transition parse_ethernet;
    }

    #include "../shared/sr/mpls-states.p4"
    #include "../shared/sr/ip-states.p4"
}

control SrIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsIn()      ports;
    Signalling()   signalling;
    CountHop()     count_hop;
    PushLabels()   push_labels;
    Deliver()      to_host;
    Lfib()         look_up;
    FlowHash()     flow_hash;
    Protection()   protection;
    SendLabelled() send_on;

    apply {
        ports.apply(hdr, meta, std);
        signalling.apply(hdr, meta, std);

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

control SrDeparser(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

V1Switch(SrParser(), VerifyNothing(), SrIngress(), SrEgress(), UpdateIpv4Checksum(), SrDeparser()) main;
