// The headers of the MoFRR program, and what it keeps about a packet.
#ifndef MOFRR_METADATA_P4
#define MOFRR_METADATA_P4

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
    bool     is_secondary;
    bool     selected;
    copies_t if_selected;   // the receivers, and the switches downstream
    copies_t otherwise;     // neighbours that get the primary feed whatever is selected
}

struct metadata_t {
    common_t common;
    @field_list(KEEP_REPORT)
    report_t report;
    feed_t   feed;
    bool     is_pim;
}

#endif
