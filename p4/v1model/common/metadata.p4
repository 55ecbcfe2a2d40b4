// What the common controls keep about a packet. Every program's metadata_t has one, named `common`, and its
// headers_t has `packet_in`, `packet_out`, `ethernet`, `ipv4`, `udp`, `generator` and `bfd`.
#ifndef COMMON_METADATA_P4
#define COMMON_METADATA_P4

#include "../../shared/headers.p4"
#include "../../shared/sizes.p4"

// A switch started with another --cpu-port is compiled for with -D.
#ifndef CPU_PORT
#define CPU_PORT 510
#endif

const bit<32> CLONE_TO_CONTROLLER = 1;   // a clone session
const bit<8>  KEEP_REPORT         = 1;   // a field list

struct common_t {
    port_t in_port;
    bit<2> in_role;

    // Set by Liveness for a tick, a hello or a port event.
    bool   is_liveness;
    port_t watched_port;
    bool   port_is_down;
    bool   port_changed;
}

// Why a packet goes to the controller, and which port that is about. Every metadata_t has one, named `report`.
// It is marked @field_list(KEEP_REPORT) there, so that a clone keeps it.
struct report_t {
    bit<8> reason;
    port_t port;
}

#endif
