// The parser of a MoFRR program without segment routing. See unicast.p4.
#ifndef MOFRR_PARSER_P4
#define MOFRR_PARSER_P4

parser MofrrParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    state start {
        transition select(std.ingress_port) {
            CPU_PORT: parse_packet_out;
            default:  parse_native;
        }
    }

    state parse_packet_out {
        packet.extract(hdr.packet_out);
        transition parse_native;
    }

    #include "native-states.p4"
}

#endif
