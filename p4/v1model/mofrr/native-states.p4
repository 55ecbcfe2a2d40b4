// Parser states for native IP, which has no labels or segments: multicast, and the PIM messages that ask for it.

state parse_native {
    packet.extract(hdr.ethernet);
    transition select(hdr.ethernet.ether_type) {
        ETHERTYPE_IPV4: native_ipv4;
        ETHERTYPE_IPV6: native_ipv6;
        default:        accept;
    }
}

state native_ipv4 {
    packet.extract(hdr.ipv4);
    transition select(hdr.ipv4.ihl, hdr.ipv4.frag_offset, hdr.ipv4.protocol) {
        (5, 0, PROTO_UDP): native_udp;
        (_, 0, PROTO_PIM): found_pim;
        default:           accept;
    }
}

state native_ipv6 {
    packet.extract(hdr.ipv6);
    transition select(hdr.ipv6.next_header) {
        PROTO_UDP: native_udp;
        PROTO_PIM: found_pim;
        default:   accept;
    }
}

state found_pim {
    meta.is_pim = true;
    transition accept;
}

// RTP has no port of its own, so any datagram that is long enough may be RTP.
state native_udp {
    packet.extract(hdr.udp);
    transition select(hdr.udp.dst_port, hdr.udp.len) {
        (UDP_PORT_GENERATOR, 14): native_generator;
        (UDP_PORT_BFD, 32):       native_bfd;
        (_, 0 .. 19):             accept;
        default:                  native_rtp;
    }
}

state native_generator {
    packet.extract(hdr.generator);
    transition accept;
}

state native_bfd {
    packet.extract(hdr.bfd);
    transition accept;
}

state native_rtp {
    packet.extract(hdr.rtp);
    transition accept;
}
