// The formats, constants and sizes of multicast-only fast reroute, on every architecture.
#ifndef SHARED_MOFRR_P4
#define SHARED_MOFRR_P4

#include "headers.p4"

#define MAX_FEEDS    4096    // (S,G, incoming port) entries for each address family
#define MAX_MERGES   256     // channels that a switch has receivers for
#define FILTER_SLOTS 65536   // shared by the windows of those channels

typedef bit<8>  merge_t;    // a channel's number among a switch's merge points
typedef bit<16> copies_t;   // a multicast group of the replication engine; 0 makes no copy

const bit<8> PROTO_PIM = 103;

const bit<8> REASON_PIM          = 16;
const bit<8> REASON_TO_SECONDARY = 17;   // with the merge point's number in place of a port
const bit<8> REASON_TO_PRIMARY   = 18;

// RFC 3550 section 5.1
header rtp_t {
    bit<2>  version;
    bit<14> flags_and_type;
    bit<16> sequence;
    bit<32> timestamp;
    bit<32> ssrc;
}

const bit<2> RTP_VERSION = 2;

// RFC 7431 section 5
const bit<2> SELECT_NOTHING    = 0;   // there is only one feed
const bit<2> SELECT_LINK       = 1;
const bit<2> SELECT_SILENCE    = 2;
const bit<2> SELECT_FIRST_COPY = 3;

#endif
