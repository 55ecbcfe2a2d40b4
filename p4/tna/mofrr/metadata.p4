// The headers of the MoFRR program, and what it keeps about a packet.
#ifndef TNA_MOFRR_METADATA_P4
#define TNA_MOFRR_METADATA_P4

#include "../../shared/mofrr.p4"
#include "../common/metadata.p4"

struct headers_t {
    packet_in_t  packet_in;
    packet_out_t packet_out;
    ethernet_t   ethernet;
    ipv4_t       ipv4;
    ipv6_t       ipv6;
    udp_t        udp;
    generator_t  generator;
    bfd_t        bfd;
    rtp_t        rtp;
}

// The feed that a packet came by, at a merge point.
struct feed_t {
    bool     merges;
    merge_t  merge;
    bit<1>   is_secondary;
    bit<1>   rejected;
    copies_t if_selected;   // the receivers, and the switches downstream
    copies_t otherwise;     // neighbours that get the primary feed whatever is selected
}

// A merge point's settings, and the evidence about its feeds.
struct selection_t {
    bit<2>  method;
    bit<1>  reverts;
    port_t  primary_port;
    port_t  secondary_port;
    bit<32> silence_limit;
    bit<32> hold_packets;

    bit<32> primary_ticks;   // from PortHold: 0 means that the link is up
    bit<32> secondary_ticks;
    bit<1>  other_is_silent;
}

// A packet's place in the duplicate filter.
struct filter_t {
    bool    applies;
    bit<16> slot;
    bit<32> fingerprint;
}

struct metadata_t {
    common_t    common;
    report_t    report;
    feed_t      feed;
    selection_t selection;
    filter_t    filter;
}

#endif
