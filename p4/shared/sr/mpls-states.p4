// Parser states for Ethernet and the label stack. The SR-MPLS parsers of both architectures include them.

state parse_ethernet {
    packet.extract(hdr.ethernet);
    transition select(hdr.ethernet.ether_type) {
        ETHERTYPE_MPLS: parse_mpls;
        ETHERTYPE_IPV4: parse_ipv4;
        ETHERTYPE_IPV6: parse_ipv6;
        default:        accept;
    }
}

state parse_mpls {
    packet.extract(hdr.mpls);
    transition select(hdr.mpls.bos) {
        0: parse_below;
        1: parse_payload;
    }
}

// The flow hash needs what is under the whole stack.
state parse_below {
    packet.extract(hdr.below.next);
    transition select(hdr.below.last.bos) {
        0: parse_below;
        1: parse_payload;
    }
}

state parse_payload {
    transition select(packet.lookahead<bit<4>>()) {
        4:       parse_ipv4;
        6:       parse_ipv6;
        default: accept;
    }
}
