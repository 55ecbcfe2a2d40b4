// What the ring programs share: types, sizes and the ring's own packets (draft-ietf-mpls-rmr-06, "RMR").
#ifndef SHARED_RING_HEADERS_P4
#define SHARED_RING_HEADERS_P4

#include "headers.p4"

typedef bit<16> hop_t;       // a neighbouring switch, however many links lead to it
typedef bit<8>  way_t;       // one direction of one of this switch's rings
typedef bit<16> lsp_t;       // one direction of one ring LSP
typedef bit<32> links_t;     // a bit for each of this switch's links
typedef bit<5>  bucket_t;    // flows with the same bucket take the same member of a bundle

const hop_t NO_HOP = 0xffff;

#define MAX_WAYS           64
#define MAX_LSPS           8192
#define MAX_BUNDLE_ENTRIES 1024

const bit<16> ETHERTYPE_LLDP = 0x88cc;

const bit<3> TC_CONTROL = 6;   // overtakes traffic in a queue

const bit<3> APP_INDICATION = 3;
const bit<3> APP_OAM        = 4;

const bit<8> REASON_NEIGHBOUR  = 16;
const bit<8> REASON_LSP_BROKEN = 17;

// RMR 3.7, the third loop guard. The draft names no value, so this one is ours.
const label_t LABEL_PROTECTED = 8;

// An LSP's check goes to a loopback address, so that it is never forwarded as IP.
const ipv4_addr_t OAM_ADDRESS = 0x7f000001;

// An indication is believed until its way's timer has fired this many times.
const bit<8> INDICATION_LIFETIME = 4;

// The draft gives an indication no format. Ours goes on the link's associated channel, with an experimental type.
const label_t LABEL_GAL          = 13;
const bit<32> INDICATION_CHANNEL = 0x10007ff8;

// RMR 3.7: "this direction is not working", sent the other way round the ring.
header indication_t {
    bit<32> channel;
    bit<32> ring_id;
    bit<8>  direction;   // RMR 1.1: 1 is clockwise, 2 anticlockwise
    bit<8>  reach;       // how many links the receiver can still cross in that direction
}

struct headers_t {
    packet_in_t  packet_in;
    packet_out_t packet_out;
    ethernet_t   ethernet;
    mpls_t       mpls;
    mpls_t       protected_mark;
    indication_t indication;
    ipv4_t       ipv4;
    ipv6_t       ipv6;
    udp_t        udp;
    generator_t  generator;
    bfd_t        bfd;
}

#endif
