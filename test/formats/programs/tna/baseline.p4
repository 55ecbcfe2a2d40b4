// Label switching with no protection, for Tofino. It has the tables of ../v1model/baseline.p4.
#include <core.p4>
#include <tna.p4>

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
    report_t report;
}

#include "common/parser.p4"
#include "common/ports.p4"
#include "common/liveness.p4"
#include "common/deparser.p4"
#include "common/egress.p4"

parser BaselineParser(packet_in packet, out headers_t hdr, out metadata_t meta,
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

control BaselineIngress(inout headers_t hdr, inout metadata_t meta,
                        in ingress_intrinsic_metadata_t intrinsic,
                        in ingress_intrinsic_metadata_from_parser_t from_parser,
                        inout ingress_intrinsic_metadata_for_deparser_t deparser,
                        inout ingress_intrinsic_metadata_for_tm_t tm) {
    PortsIn()     ports;
    LivenessIn()  liveness;
    PortHold()    port_state;
    LivenessOut() reports;

    action push(port_t port, label_t label) {
        hdr.mpls = { label, 0, 1, 255 };
        hdr.ethernet.ether_type = ETHERTYPE_MPLS;
        tm.ucast_egress_port = port;
    }

    action swap(port_t port, label_t label) {
        hdr.mpls.label = label;
        hdr.mpls.ttl = hdr.mpls.ttl - 1;
        tm.ucast_egress_port = port;
    }

    action pop() {
        hdr.mpls.setInvalid();
    }

    action deliver(port_t port) {
        tm.ucast_egress_port = port;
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
        ports.apply(hdr, meta, tm);
        if (IS_LIVENESS(meta.common.kind)) {
            bit<32> hold;
            liveness.apply(hdr, meta, tm);
            port_state.apply(meta.common, meta.common.watched_port, hold);
            reports.apply(meta, hold, deparser);
        } else if (meta.common.kind == KIND_DATA) {
            if (hdr.mpls.isValid() && hdr.mpls.ttl > 1) {
                lfib.apply();
            }
            if (hdr.mpls.isValid()) {
                // Swapped, or to be dropped.
            } else if (hdr.ipv4.isValid()) {
                hdr.ethernet.ether_type = ETHERTYPE_IPV4;
                ipv4_route.apply();
            } else if (hdr.ipv6.isValid()) {
                hdr.ethernet.ether_type = ETHERTYPE_IPV6;
                ipv6_route.apply();
            }
        }
    }
}

control BaselineDeparser(packet_out packet, inout headers_t hdr, in metadata_t meta,
                         in ingress_intrinsic_metadata_for_deparser_t deparser) {
    CommonDeparser() common;

    apply {
        common.apply(hdr, meta, deparser);
        packet.emit(hdr);
    }
}

Pipeline(BaselineParser(), BaselineIngress(), BaselineDeparser(),
         PlainEgressParser(), PlainEgress(), PlainEgressDeparser()) pipe;

// Without this, metadata that a packet has not written may hold another field's bits.
@pa_auto_init_metadata
Switch(pipe) main;
