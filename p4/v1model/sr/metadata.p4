// What the SR-MPLS and SRv6 programs keep about a packet.
#ifndef SR_METADATA_P4
#define SR_METADATA_P4

#include "../common/metadata.p4"
#include "../../shared/sr/headers.p4"

#define MAX_ROUTES    16384
#define MAX_NEXT_HOPS 16384
#define MAX_PATHS     16384
#define MAX_BUCKETS   262144
#define MAX_RESOURCES 16384

// Where the active segment leads.
struct route_t {
    next_hop_t next_hop;
    bool       is_group;   // `next_hop` still stands for several of equal cost
    port_t     port;       // of `path`
    path_t     path;
    path_t     backup;
    port_t     slot;       // where notifications about this next hop are kept
}

// A program that does more than segment routing defines its own fields as this, before it includes this file.
#ifndef MORE_METADATA
#define MORE_METADATA
#endif

struct metadata_t {
    common_t common;
    @field_list(KEEP_REPORT)
    report_t report;

    bit<16> src_port;
    bit<16> dst_port;
    bit<20> flow_hash;
    bit<3>  repairs;     // that the active segment has had so far
    label_t sid_index;   // of the active segment, in SR-MPLS
    route_t route;

    // The notification that egress is to make of a tick.
    ipv4_addr_t notifier;
    resource_t  resource;
    bit<16>     severity;

    MORE_METADATA
}

#endif
