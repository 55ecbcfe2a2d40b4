// The formats of SRv6.
#ifndef SR_SRV6_FORMATS_P4
#define SR_SRV6_FORMATS_P4

// RFC 8754 section 2. The segment list follows, last segment first.
header srh_t {
    bit<8>  next_header;
    bit<8>  hdr_ext_len;
    bit<8>  routing_type;
    bit<8>  segments_left;
    bit<8>  last_entry;
    bit<8>  flags;
    bit<16> tag;
}

header sid_t {
    ipv6_addr_t address;
}

const bit<8>  PROTO_IPV4       = 4;
const bit<8>  PROTO_IPV6       = 41;
const bit<8>  PROTO_ROUTING    = 43;
const bit<8>  ROUTING_TYPE_SRH = 4;
const bit<16> SID_BLOCK        = 0x5f00;   // RFC 9602

error { BadSegmentRoutingHeader }

#endif
