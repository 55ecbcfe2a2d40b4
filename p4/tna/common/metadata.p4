// What the common controls keep about a packet. Every program's metadata_t has `common` and `report`, and its
// headers_t has `packet_in`, `packet_out`, `ethernet`, `ipv4`, `udp`, `generator` and `bfd`.
#ifndef TNA_COMMON_METADATA_P4
#define TNA_COMMON_METADATA_P4

#include "../../shared/headers.p4"
#include "../../shared/sizes.p4"

// The parser needs these two before any table runs, so a chip's own numbers are given with -D.
#ifndef CPU_PORT
#define CPU_PORT 510
#endif
#ifndef PKTGEN_PORT
#define PKTGEN_PORT 68
#endif

const MirrorId_t   CLONE_TO_CONTROLLER = 1;   // a clone session
const MirrorType_t MIRROR_REPORT       = 1;

// What a packet is. One table decides it, because a stage's conditions can test only a few bits.
typedef bit<3> kind_t;
const kind_t KIND_IGNORED    = 0;
const kind_t KIND_DATA       = 1;   // from a host or a link
const kind_t KIND_TIMER      = 2;   // from one of the mechanism's own timers
const kind_t KIND_PACKET_OUT = 3;
const kind_t KIND_TICK       = 4;   // the top bit marks the kinds that belong to liveness
const kind_t KIND_GOOD_NEWS  = 5;   // a hello, or a port coming up
const kind_t KIND_PEER_DEAF  = 6;   // a hello from a neighbour that cannot hear us
const kind_t KIND_SIGNAL_LOST = 7;

struct common_t {
    port_t  in_port;
    bit<2>  in_role;
    bit<1>  in_faulty;
    kind_t  kind;

    // The port whose state PortHold reads or changes. Liveness sets it for its packets, and forwarding for data.
    port_t  watched_port;
    bit<32> hold_ticks;
    bit<1>  in_trouble;
    bool    port_is_down;   // for liveness packets, after LivenessOut

    bool    new_checksum;   // set by whatever changes the IPv4 header
    MirrorId_t mirror_session;
}

// Why a packet goes to the controller, and which port that is about: the fields of packet_in_t.
struct report_t {
    bit<8>  reason;
    bit<16> port;
}

#endif
