// The headers and metadata of a MoFRR program without segment routing. See unicast.p4.
#ifndef MOFRR_METADATA_P4
#define MOFRR_METADATA_P4

#include "../common/metadata.p4"
#include "feed.p4"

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

struct metadata_t {
    common_t common;
    @field_list(KEEP_REPORT)
    report_t report;
    feed_t   feed;
    bool     is_pim;
}

#endif
