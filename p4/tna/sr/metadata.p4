// What the segment-routing program keeps about a packet.
#ifndef TNA_SR_METADATA_P4
#define TNA_SR_METADATA_P4

#include "../common/metadata.p4"
#include "../../shared/sr/headers.p4"

#define MAX_ROUTES    1024
#define MAX_NEXT_HOPS 8192
#define MAX_PATHS     4096
#define MAX_BUCKETS   32768
#define MAX_RESOURCES 4096

// Where the active segment leads. The port of `path` is common.watched_port.
struct route_t {
    next_hop_t next_hop;
    bool       is_group;   // `next_hop` still stands for several of equal cost
    path_t     path;
    path_t     backup;
}

// What a packet does with a slot's notice.
typedef bit<2> notice_op_t;
const notice_op_t NOTICE_SKIP = 0;
const notice_op_t NOTICE_READ = 1;
const notice_op_t NOTICE_HEAR = 2;
const notice_op_t NOTICE_AGE  = 3;

struct notice_access_t {
    notice_op_t op;
    port_t      slot;
    bit<32>     operand;
    bit<32>     result;
}

struct metadata_t {
    common_t common;
    report_t report;

    bit<16> src_port;
    bit<16> dst_port;
    bit<16> flow_hash;
    label_t sid_index;   // of the active segment
    route_t route;
    notice_access_t notice;
}

// Goes before a tick that is multicast, because egress shares no metadata with ingress.
header bridged_notice_t {
    ipv4_addr_t notifier;
    bit<16>     severity;
    resource_t  resource;
}

#endif
