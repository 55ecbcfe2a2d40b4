// Label switching with no protection: push at the first switch, swap in transit, pop at the last.
// It detects a failure and reports it, but only the controller can move traffic.
#include <core.p4>
#include <v1model.p4>

#include "common/metadata.p4"

struct headers_t {
    packet_in_t  packet_in;
    packet_out_t packet_out;
    ethernet_t   ethernet;
    mpls_t       mpls;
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

#include "common/checksums.p4"
#include "common/liveness.p4"
#include "common/ports.p4"

parser BaselineParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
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
            ETHERTYPE_MPLS: parse_mpls;
            ETHERTYPE_IPV4: parse_ipv4;
            ETHERTYPE_IPV6: parse_ipv6;
            default:        accept;
        }
    }

    // MPLS does not say what it carries, so look at the IP version.
    state parse_mpls {
        packet.extract(hdr.mpls);
        transition select(packet.lookahead<bit<4>>()) {
            4:       parse_ipv4;
            6:       parse_ipv6;
            default: accept;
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

control BaselineIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsIn()  ports;
    Liveness() liveness;

    action push(port_t port, label_t label) {
        hdr.mpls = { label, 0, 1, 255 };
        hdr.ethernet.ether_type = ETHERTYPE_MPLS;
        std.egress_spec = port;
    }

    action swap(port_t port, label_t label) {
        hdr.mpls.label = label;
        hdr.mpls.ttl = hdr.mpls.ttl - 1;
        std.egress_spec = port;
    }

    action pop() {
        hdr.mpls.setInvalid();
        hdr.ethernet.ether_type = hdr.ipv4.isValid() ? ETHERTYPE_IPV4 : ETHERTYPE_IPV6;
    }

    action deliver(port_t port) {
        std.egress_spec = port;
    }

    table lfib {
        key = { hdr.mpls.label : exact @name("label"); }
        actions = { swap; pop; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ipv4_route {
        key = { hdr.ipv4.dst_addr : lpm @name("dst"); }
        actions = { push; deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ipv6_route {
        key = { hdr.ipv6.dst_addr : lpm @name("dst"); }
        actions = { push; deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    apply {
        ports.apply(hdr, meta, std);
        liveness.apply(hdr, meta, std);
        if (meta.common.is_liveness) {
            return;
        }

        if (hdr.mpls.isValid() && hdr.mpls.ttl > 1) {
            lfib.apply();
        }
        if (hdr.ethernet.ether_type == ETHERTYPE_IPV4) {
            ipv4_route.apply();
        } else if (hdr.ethernet.ether_type == ETHERTYPE_IPV6) {
            ipv6_route.apply();
        }
    }
}

control BaselineEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsOut() ports;

    apply {
        ports.apply(hdr, meta, std);
    }
}

control BaselineDeparser(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

V1Switch(BaselineParser(), VerifyNothing(), BaselineIngress(), BaselineEgress(), UpdateIpv4Checksum(), BaselineDeparser()) main;
