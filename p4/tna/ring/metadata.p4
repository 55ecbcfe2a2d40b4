// What the ring's controls tell each other about a packet.
#ifndef TNA_RING_METADATA_P4
#define TNA_RING_METADATA_P4

#include "../common/metadata.p4"
#include "../../shared/ring_headers.p4"

// What a packet is to the ring. It is one small field, so that a table can pick a register's one action from it.
typedef bit<3> job_t;
const job_t JOB_TRANSIT          = 0;
const job_t JOB_ENTERING         = 1;
const job_t JOB_INDICATION_MADE  = 2;
const job_t JOB_INDICATION_HEARD = 3;
const job_t JOB_CHECK_MADE       = 4;
const job_t JOB_CHECK_PASSING    = 5;
const job_t JOB_CHECK_BACK       = 6;
const job_t JOB_PLAIN_IP         = 7;

// A way out of the switch. A table names the neighbour; Bundles finds a live link to it.
struct path_t {
    hop_t  next_hop;
    bit<8> hops;   // links from here to the anchor
    bit<1> is_up;
    port_t port;
}

struct metadata_t {
    common_t common;
    report_t report;

    bit<16> src_port;
    bit<16> dst_port;
    bit<8>  flow_hash;   // bit 0 picks a load-balanced flow's direction, and the next five are its bucket

    job_t   job;
    path_t  primary;
    path_t  backup;
    label_t backup_label;
    way_t   way;
    lsp_t   lsp;

    // A source steers if an indication is alive and the anchor is beyond its reach, or if the LSP is broken.
    bit<1> indicated;
    bit<1> out_of_reach;
    bit<1> lsp_is_broken;
}

#endif
