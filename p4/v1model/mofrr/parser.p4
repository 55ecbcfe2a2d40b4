#ifndef MOFRR_PARSER_P4
#define MOFRR_PARSER_P4

parser MofrrParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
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
            (_, 0, PROTO_PIM): found_pim;
            default:           accept;
        }
    }

    state parse_ipv6 {
        packet.extract(hdr.ipv6);
        transition select(hdr.ipv6.next_header) {
            PROTO_UDP: parse_udp;
            PROTO_PIM: found_pim;
            default:   accept;
        }
    }

    state found_pim {
        meta.is_pim = true;
        transition accept;
    }

    // RTP has no port of its own, so any datagram that is long enough may be RTP.
    state parse_udp {
        packet.extract(hdr.udp);
        transition select(hdr.udp.dst_port, hdr.udp.len) {
            (UDP_PORT_GENERATOR, 14): parse_generator;
            (UDP_PORT_BFD, 32):       parse_bfd;
            (_, 0 .. 19):             accept;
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
