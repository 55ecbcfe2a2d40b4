// Multicast-only fast reroute (RFC 7431): two feeds in, one feed out.
//
// A channel is a source and a group, (S,G). PIM Joins build a tree for it, and a switch with receivers, the merge
// point, joins it twice by different paths. Both feeds flow all the time, so a failure needs no signalling: the merge
// point only changes which one it drops.
#include <core.p4>
#include <v1model.p4>

#include "mofrr/metadata.p4"
#include "mofrr/parser.p4"

#include "common/checksums.p4"
#include "common/liveness.p4"
#include "common/ports.p4"

#include "mofrr/channels.p4"
#include "mofrr/first_copy.p4"
#include "mofrr/selector.p4"
#include "mofrr/unicast.p4"

control MofrrIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsIn()   ports;
    Liveness()  liveness;
    Channels()  channels;
    Selector()  feed_selector;
    FirstCopy() first_copy;
    Unicast()   unicast;

    apply {
        ports.apply(hdr, meta, std);
        liveness.apply(hdr, meta, std);
        if (meta.common.is_liveness) {
            return;
        }

        // The controller speaks PIM for the switch.
        if (meta.is_pim && meta.common.in_role == ROLE_LINK) {
            meta.report = { REASON_PIM, meta.common.in_port };
            std.egress_spec = CPU_PORT;
            return;
        }

        // The checksum of a header with options could not be mended, so it is not forwarded.
        if (hdr.ipv4.isValid() && hdr.ipv4.ihl == 5 && hdr.ipv4.ttl > 1) {
            hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
        } else if (hdr.ipv6.isValid() && hdr.ipv6.hop_limit > 1) {
            hdr.ipv6.hop_limit = hdr.ipv6.hop_limit - 1;
        } else {
            return;
        }

        if (hdr.ethernet.dst_addr[40:40] == 0) {
            unicast.apply(hdr, std);
            return;
        }

        channels.apply(hdr, meta, std);
        if (meta.feed.merges) {
            feed_selector.apply(hdr, meta);
            first_copy.apply(hdr, meta.feed);
            std.mcast_grp = meta.feed.selected ? meta.feed.if_selected : meta.feed.otherwise;
        }
    }
}

control MofrrEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsOut() ports;

    apply {
        ports.apply(hdr, meta, std);
    }
}

control MofrrDeparser(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

V1Switch(MofrrParser(), VerifyNothing(), MofrrIngress(), MofrrEgress(), UpdateIpv4Checksum(), MofrrDeparser()) main;
