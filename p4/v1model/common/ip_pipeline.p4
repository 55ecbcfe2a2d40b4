// Everything but the ingress control, for a program that forwards plain IPv4 and IPv6 and adds no header of its own.
// Include it, write an ingress that applies PortsIn and Liveness first, and end with
//
//     V1Switch(IpParser(), VerifyNothing(), MyIngress(), IpEgress(), UpdateIpv4Checksum(), IpDeparser()) main;
#ifndef COMMON_IP_PIPELINE_P4
#define COMMON_IP_PIPELINE_P4

#include "metadata.p4"

struct headers_t {
    packet_in_t  packet_in;
    packet_out_t packet_out;
    ethernet_t   ethernet;
    ipv4_t       ipv4;
    ipv6_t       ipv6;
    udp_t        udp;
    generator_t  generator;
    bfd_t        bfd;
}

struct metadata_t {
    common_t common;
    @field_list(KEEP_REPORT)
    report_t report;
}

#include "checksums.p4"
#include "liveness.p4"
#include "ports.p4"

parser IpParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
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
            default:           accept;
        }
    }

    state parse_ipv6 {
        packet.extract(hdr.ipv6);
        transition accept;
    }

    // Ticks and hellos are UDP.
    state parse_udp {
        packet.extract(hdr.udp);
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

control IpEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsOut() ports;

    apply {
        ports.apply(hdr, meta, std);
    }
}

control IpDeparser(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

#endif
