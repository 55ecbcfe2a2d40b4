#ifndef TNA_MOFRR_PARSER_P4
#define TNA_MOFRR_PARSER_P4

parser MofrrParser(packet_in packet, out headers_t hdr, out metadata_t meta,
                   out ingress_intrinsic_metadata_t intrinsic) {
    COMMON_START_STATES

    state parse_ethernet {
        packet.extract(hdr.ethernet);
        transition select(hdr.ethernet.ether_type) {
            ETHERTYPE_IPV4: parse_ipv4;
            ETHERTYPE_IPV6: parse_ipv6;
            default:        accept;
        }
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

    // RTP has no port of its own, so any datagram of 20 bytes or more may be RTP.
    state parse_udp {
        packet.extract(hdr.udp);
        transition select(hdr.udp.dst_port, hdr.udp.len) {
            (UDP_PORT_GENERATOR, 14): parse_generator;
            (UDP_PORT_BFD, 32):       parse_bfd;
            (_, 0 &&& 0xfff0):        accept;
            (_, 16 &&& 0xfffc):       accept;
            default:                  parse_rtp;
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

    state parse_rtp {
        packet.extract(hdr.rtp);
        transition accept;
    }
}

#endif
