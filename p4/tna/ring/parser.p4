// Ethernet, at most two labels, then IPv4, IPv6 or an indication.
#ifndef TNA_RING_PARSER_P4
#define TNA_RING_PARSER_P4

parser RingParser(packet_in packet, out headers_t hdr, out metadata_t meta,
                  out ingress_intrinsic_metadata_t intrinsic) {
    COMMON_START_STATES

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
            0:       parse_protected_mark;
            default: parse_payload;
        }
    }

    state parse_protected_mark {
        packet.extract(hdr.protected_mark);
        transition parse_payload;
    }

    // MPLS does not say what it carries, so look at the first four bits.
    state parse_payload {
        transition select(packet.lookahead<bit<4>>()) {
            1:       parse_indication;
            4:       parse_ipv4;
            6:       parse_ipv6;
            default: accept;
        }
    }

    state parse_indication {
        packet.extract(hdr.indication);
        transition accept;
    }

    state parse_ipv4 {
        packet.extract(hdr.ipv4);
        transition select(hdr.ipv4.ihl, hdr.ipv4.frag_offset, hdr.ipv4.protocol) {
            (5, 0, PROTO_UDP): parse_udp;
            default:           accept;
        }
    }

    state parse_ipv6 {
        packet.extract(hdr.ipv6);
        transition select(hdr.ipv6.next_header) {
            PROTO_UDP: parse_udp;
            default:   accept;
        }
    }

    state parse_udp {
        packet.extract(hdr.udp);
        meta.src_port = hdr.udp.src_port;
        meta.dst_port = hdr.udp.dst_port;
        transition select(hdr.udp.dst_port, hdr.udp.len) {
            (UDP_PORT_GENERATOR, 14): parse_generator;
            (UDP_PORT_BFD, 32):       parse_bfd;
            default:                  accept;
        }
    }

    state parse_generator {
        packet.extract(hdr.generator);
        transition accept;
    }

    state parse_bfd {
        packet.extract(hdr.bfd);
        transition accept;
    }
}

#endif
