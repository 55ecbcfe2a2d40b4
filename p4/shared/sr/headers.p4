// Formats and sizes of segment routing and remote protection, on every architecture.
#ifndef SHARED_SR_HEADERS_P4
#define SHARED_SR_HEADERS_P4

#include "../headers.p4"

#define MAX_SEGMENTS  8      // pushed for one repair, or for one explicit list
#define MAX_LABELS    17     // on a packet that comes in: its own, and two repairs
#define MAX_POLICIES  1024

typedef bit<16> next_hop_t;   // a primary path with its backup, or a group of them
typedef bit<16> path_t;       // a port, with the segments to push. 0 is none, and drops the packet.
typedef bit<16> resource_t;   // one direction of a link, as notifications name it

// RFC 3032 section 2.1: the label that stands for no label, and never appears on a wire.
@noWarn("unused")
const label_t IMPLICIT_NULL = 3;

// Repairs that were planned for one failure can hand a packet back and forth after two, so each packet counts them.
const bit<3> MAX_REPAIRS = 2;

// The remote protection draft leaves the format open. This is the payload of a UDP datagram to NOTIFICATION_GROUP.
header notification_t {
    bit<16>    severity;   // the share of flows to divert, in 256ths
    resource_t resource;
}

const bit<16>     SEVERITY_FAILED       = 256;
const bit<16>     UDP_PORT_NOTIFICATION = 49002;
const ipv4_addr_t NOTIFICATION_GROUP    = 0xefff0001;   // 239.255.0.1
const mac_t       NOTIFICATION_MAC      = 0x01005e7f0001;

// The ticks for which a notification holds, unless it is repeated.
const bit<8> NOTICE_TICKS = 5;

// What a replica of a tick is for.
const bit<16> RID_HELLO        = 1;
const bit<16> RID_NOTIFICATION = 2;

const bit<8> REASON_NOTIFIED       = 16;
const bit<8> REASON_NOTICE_EXPIRED = 17;

#endif
