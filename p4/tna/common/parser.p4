// The start of every ingress parser: the chip's own metadata, then whatever comes before Ethernet.
#ifndef TNA_COMMON_PARSER_P4
#define TNA_COMMON_PARSER_P4

// A macro, because the states share the program's own `parse_ethernet`, and Tofino's parser must be one graph in
// which no path writes a field twice. Setting in_port here saves a stage.
#define COMMON_START_STATES                                                                     \
    state start {                                                                               \
        packet.extract(intrinsic);                                                              \
        packet.advance(PORT_METADATA_SIZE);                                                     \
        transition select(intrinsic.ingress_port) {                                             \
            CPU_PORT:    parse_packet_out;                                                      \
            PKTGEN_PORT: parse_chip_generator;                                                  \
            default:     from_wire;                                                             \
        }                                                                                       \
    }                                                                                           \
    state from_wire {                                                                           \
        meta.common.in_port = intrinsic.ingress_port;                                           \
        transition parse_ethernet;                                                              \
    }                                                                                           \
    state parse_packet_out {                                                                    \
        packet.extract(hdr.packet_out);                                                         \
        meta.common.in_port = hdr.packet_out.port[8:0];                                         \
        transition parse_ethernet;                                                              \
    }                                                                                           \
    /* The chip's generator puts its six bytes before the frame; a host's ticks end in them. */ \
    state parse_chip_generator {                                                                \
        meta.common.in_port = PKTGEN_PORT;                                                      \
        packet.extract(hdr.generator);                                                          \
        packet.extract(hdr.ethernet);                                                           \
        packet.extract(hdr.ipv4);                                                               \
        packet.extract(hdr.udp);                                                                \
        transition accept;                                                                      \
    }

#endif
