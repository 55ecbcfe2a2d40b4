// Parser states for Ethernet and the outer IPv6 header with its segments. The parser declares `sids_to_come`.

state parse_ethernet {
    packet.extract(hdr.ethernet);
    transition select(hdr.ethernet.ether_type) {
        ETHERTYPE_IPV4: parse_ipv4;
        ETHERTYPE_IPV6: check_destination;
        default:        accept;
    }
}

// The last 16 of these bits are the first of the destination address.
state check_destination {
    transition select((packet.lookahead<bit<208>>())[15:0]) {
        SID_BLOCK: parse_outer;
        default:   parse_ipv6;
    }
}

state parse_outer {
    packet.extract(hdr.outer);
    packet.extract(hdr.srh);
    verify(hdr.outer.next_header == PROTO_ROUTING && hdr.srh.routing_type == ROUTING_TYPE_SRH
           && hdr.srh.segments_left <= hdr.srh.last_entry, error.BadSegmentRoutingHeader);
    sids_to_come = hdr.srh.last_entry + 1;
    transition parse_sid;
}

state parse_sid {
    packet.extract(hdr.sids.next);
    sids_to_come = sids_to_come - 1;
    transition select(sids_to_come, hdr.srh.next_header) {
        (0, PROTO_IPV4): parse_ipv4;
        (0, PROTO_IPV6): parse_ipv6;
        (0, _):          accept;
        default:         parse_sid;
    }
}
