// The whole egress of a program that does its work in ingress: it only sets the MAC addresses.
#ifndef TNA_COMMON_EGRESS_P4
#define TNA_COMMON_EGRESS_P4

struct egress_headers_t {
    ethernet_t ethernet;
}

struct egress_metadata_t { }

parser PlainEgressParser(packet_in packet, out egress_headers_t hdr, out egress_metadata_t meta,
                         out egress_intrinsic_metadata_t intrinsic) {
    state start {
        packet.extract(intrinsic);
        transition select(intrinsic.egress_port) {
            CPU_PORT: accept;
            default:  parse_ethernet;
        }
    }

    state parse_ethernet {
        packet.extract(hdr.ethernet);
        transition accept;
    }
}

control PlainEgress(inout egress_headers_t hdr, inout egress_metadata_t meta,
                    in egress_intrinsic_metadata_t intrinsic,
                    in egress_intrinsic_metadata_from_parser_t from_parser,
                    inout egress_intrinsic_metadata_for_deparser_t deparser,
                    inout egress_intrinsic_metadata_for_output_port_t output) {
    PortsOut() ports;

    apply {
        if (hdr.ethernet.isValid()) {
            ports.apply(hdr.ethernet, intrinsic.egress_port);
        }
    }
}

control PlainEgressDeparser(packet_out packet, inout egress_headers_t hdr, in egress_metadata_t meta,
                            in egress_intrinsic_metadata_for_deparser_t deparser) {
    apply {
        packet.emit(hdr);
    }
}

#endif
