// What the ring's controls tell each other about a packet.
#ifndef RING_METADATA_P4
#define RING_METADATA_P4

#include "../common/metadata.p4"
#include "../../shared/ring_headers.p4"

// A way out of the switch. A table names the neighbour; Bundles finds a live link to it.
struct path_t {
    hop_t  next_hop;
    bit<8> hops;   // links from here to the anchor
    bool   is_up;
    port_t port;
}

struct metadata_t {
    common_t common;
    @field_list(KEEP_REPORT)
    report_t report;

    bit<32>  udp_ports;
    bucket_t bucket;
    bit<1>   coin;   // which direction a load-balanced flow takes

    path_t  primary;
    path_t  backup;
    label_t backup_label;
    way_t   way;
    lsp_t   lsp;

    bool entering;     // it joins the ring here
    bool steered;      // its source knows that the primary direction is broken further on
    bool has_detour;   // it is plain IP, and its backup needs backup_label pushed
}

#endif
