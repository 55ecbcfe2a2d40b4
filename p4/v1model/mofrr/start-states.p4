// The first parser states of a program that has both kinds of traffic. Unicast goes on at `parse_ethernet`.

state start {
    transition select(std.ingress_port) {
        CPU_PORT: parse_packet_out;
        default:  check_group_bit;
    }
}

state parse_packet_out {
    packet.extract(hdr.packet_out);
    transition check_group_bit;
}

state check_group_bit {
    transition select((packet.lookahead<bit<8>>())[0:0]) {
        1: parse_native;
        0: parse_ethernet;
    }
}

#include "native-states.p4"
