// Everything that happens to a frame with a group address.
#ifndef MOFRR_MULTICAST_P4
#define MOFRR_MULTICAST_P4

#include "channels.p4"
#include "first_copy.p4"
#include "selector.p4"

control Multicast(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    Channels()  channels;
    Selector()  feed_selector;
    FirstCopy() first_copy;

    apply {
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

        channels.apply(hdr, meta, std);
        if (meta.feed.merges) {
            feed_selector.apply(hdr, meta);
            first_copy.apply(hdr, meta.feed);
            std.mcast_grp = meta.feed.selected ? meta.feed.if_selected : meta.feed.otherwise;
        }
    }
}

control MofrrDeparser(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

#endif
