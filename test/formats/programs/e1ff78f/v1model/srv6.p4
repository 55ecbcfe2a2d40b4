// Segment routing over IPv6 (RFC 8754, RFC 8986) with fast reroute.
//
//   SID -> next hop -> path
//
// It protects traffic just as sr.p4 does, with the same controls. Only the way of writing segments differs.
#include <core.p4>
#include <v1model.p4>

#include "sr/metadata.p4"
#include "sr/srv6-formats.p4"

struct headers_t {
    packet_in_t         packet_in;
    packet_out_t        packet_out;
    ethernet_t          ethernet;
    ipv6_t              repair;   // added here
    srh_t               repair_srh;
    sid_t[MAX_SEGMENTS] repair_sids;
    ipv6_t              outer;    // addressed to the active segment
    srh_t               srh;
    sid_t[MAX_SEGMENTS] sids;
    ipv4_t              ipv4;
    ipv6_t              ipv6;
    udp_t               udp;
    generator_t         generator;
    bfd_t               bfd;
    notification_t      notification;
}

#include "common/checksums.p4"
#include "common/liveness.p4"
#include "common/ports.p4"
#include "sr/signalling.p4"
#include "sr/edge.p4"
#include "sr/protection.p4"
#include "sr/srv6-header.p4"
#include "sr/srv6-encapsulate.p4"
#include "sr/srv6-endpoint.p4"
#include "sr/srv6-send.p4"

parser Srv6Parser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    bit<8> sids_to_come;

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

    #include "sr/srv6-states.p4"
    #include "../shared/sr/ip-states.p4"
}

control Srv6Ingress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsIn()          ports;
    Signalling()       signalling;
    CountHop()         count_hop;
    FlowHash()         flow_hash;
    Encapsulate()      head_end;
    Endpoint()         endpoint;
    Locator()          look_up;
    Deliver()          to_host;
    Protection()       protection;
    SendEncapsulated() send_on;

    apply {
        ports.apply(hdr, meta, std);
        signalling.apply(hdr, meta, std);

        if (meta.common.in_role == ROLE_HOST) {
            if (hdr.outer.isValid()) {
                exit;   // RFC 8754 section 5.1: a host may not address a SID
            }
            count_hop.apply(hdr);
            flow_hash.apply(hdr, meta);
            head_end.apply(hdr, meta);
        }

        if (hdr.outer.isValid()) {
            endpoint.apply(hdr, meta);
        }

        // The endpoint may just have decapsulated it.
        if (hdr.outer.isValid()) {
            look_up.apply(hdr, meta);
            protection.apply(meta);
            send_on.apply(hdr, meta, std);
        } else {
            to_host.apply(hdr, std);
        }
    }
}

control Srv6Deparser(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

V1Switch(Srv6Parser(), VerifyNothing(), Srv6Ingress(), SrEgress(), UpdateIpv4Checksum(), Srv6Deparser()) main;
