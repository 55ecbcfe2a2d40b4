// Ethernet, at most two labels, then IPv4, IPv6 or an indication.
#ifndef RING_PARSER_P4
#define RING_PARSER_P4

parser RingParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    state start {
        meta.primary.next_hop = NO_HOP;
        meta.backup.next_hop = NO_HOP;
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
        meta.udp_ports = hdr.udp.src_port ++ hdr.udp.dst_port;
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
