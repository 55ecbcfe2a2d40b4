// Packet formats that every program uses, on every architecture. A constant that only some programs need is
// marked, so that p4c does not warn of it in the others.
#ifndef SHARED_HEADERS_P4
#define SHARED_HEADERS_P4

typedef bit<48>  mac_t;
typedef bit<32>  ipv4_addr_t;
typedef bit<128> ipv6_addr_t;
typedef bit<20>  label_t;
typedef bit<9>   port_t;

const bit<16> ETHERTYPE_IPV4 = 0x0800;
const bit<16> ETHERTYPE_IPV6 = 0x86dd;
@noWarn("unused")
const bit<16> ETHERTYPE_MPLS = 0x8847;

@noWarn("unused")
const bit<8> PROTO_TCP = 6;
const bit<8> PROTO_UDP = 17;

const bit<16> UDP_PORT_BFD       = 3784;   // RFC 5881 section 4
const bit<16> UDP_PORT_GENERATOR = 49001;

header ethernet_t {
    mac_t   dst_addr;
    mac_t   src_addr;
    bit<16> ether_type;
}

// RFC 3032 section 2.1
header mpls_t {
    label_t label;
    bit<3>  tc;
    bit<1>  bos;   // bottom of stack
    bit<8>  ttl;
}

header ipv4_t {
    bit<4>      version;
    bit<4>      ihl;
    bit<8>      diffserv;
    bit<16>     total_len;
    bit<16>     identification;
    bit<3>      flags;
    bit<13>     frag_offset;
    bit<8>      ttl;
    bit<8>      protocol;
    bit<16>     checksum;
    ipv4_addr_t src_addr;
    ipv4_addr_t dst_addr;
}

header ipv6_t {
    bit<4>      version;
    bit<8>      traffic_class;
    bit<20>     flow_label;
    bit<16>     payload_len;
    bit<8>      next_header;
    bit<8>      hop_limit;
    ipv6_addr_t src_addr;
    ipv6_addr_t dst_addr;
}

header udp_t {
    bit<16> src_port;
    bit<16> dst_port;
    bit<16> len;
    bit<16> checksum;
}

// RFC 5880 section 4.1
header bfd_t {
    bit<3>  version;
    bit<5>  diagnostic;
    bit<2>  state;
    bit<6>  flags;
    bit<8>  detect_mult;
    bit<8>  len;
    bit<32> my_discriminator;
    bit<32> your_discriminator;
    bit<32> desired_min_tx_us;
    bit<32> required_min_rx_us;
    bit<32> required_min_echo_rx_us;
}

const bit<2> BFD_DOWN = 1;
const bit<2> BFD_UP   = 3;
const bit<5> BFD_DIAG_NONE         = 0;
const bit<5> BFD_DIAG_TIME_EXPIRED = 1;
const bit<6> BFD_FLAG_C = 0x08;   // independent of the control plane

// A packet from the switch's generator, laid out as Tofino's timer and port-down headers are.
header generator_t {
    bit<5>  pipe;
    bit<3>  app;
    bit<15> unused;
    port_t  port;        // in a port event
    bit<16> packet_id;   // in a timer's batch, counting from 0
}

const bit<3> APP_TICK      = 0;
@noWarn("unused")
const bit<3> APP_PORT_DOWN = 1;
const bit<3> APP_PORT_UP   = 2;
// 3 to 7 are for each mechanism's own timers.

@controller_header("packet_in")
header packet_in_t {
    bit<8>  reason;
    bit<16> port;
}

const bit<8> REASON_PORT_DOWN = 1;
const bit<8> REASON_PORT_UP   = 2;
// 16 and up are each mechanism's own.

@controller_header("packet_out")
header packet_out_t {
    bit<8>  inject;   // 0: send it out of `port`. 1: treat it as if it came in by `port`.
    bit<16> port;
}

// What is on the other side of a port.
const bit<2> ROLE_NONE      = 0;
@noWarn("unused")
const bit<2> ROLE_HOST      = 1;
const bit<2> ROLE_LINK      = 2;
const bit<2> ROLE_GENERATOR = 3;

#endif
