// Completes an encapsulation whose action has written only the source address, the list and its length.
#ifndef SR_SRV6_HEADER_P4
#define SR_SRV6_HEADER_P4

// H.Encaps (RFC 8986 section 5.1) around `inner_bytes` of `inner_protocol`.
control FinishHeader(inout ipv6_t outer, inout srh_t srh, inout sid_t[MAX_SEGMENTS] sids,
                     in bit<8> inner_protocol, in bit<16> inner_bytes, in metadata_t meta) {
    apply {
        if (srh.last_entry < 1) { sids[1].setInvalid(); }
        if (srh.last_entry < 2) { sids[2].setInvalid(); }
        if (srh.last_entry < 3) { sids[3].setInvalid(); }
        if (srh.last_entry < 4) { sids[4].setInvalid(); }
        if (srh.last_entry < 5) { sids[5].setInvalid(); }
        if (srh.last_entry < 6) { sids[6].setInvalid(); }
        if (srh.last_entry < 7) { sids[7].setInvalid(); }

        srh.next_header   = inner_protocol;
        srh.hdr_ext_len   = (srh.last_entry + 1) << 1;   // in 8 bytes, not counting the first 8
        srh.routing_type  = ROUTING_TYPE_SRH;
        srh.segments_left = srh.last_entry;
        srh.flags         = 0;
        srh.tag           = (bit<16>) meta.repairs;      // what each new segment's count starts from

        outer.version       = 6;
        outer.traffic_class = meta.repairs ++ 5w0;
        outer.flow_label    = meta.flow_hash;            // RFC 6438: no switch need look inside for ECMP
        outer.payload_len   = inner_bytes + 8 + ((bit<16>) srh.hdr_ext_len << 3);
        outer.next_header   = PROTO_ROUTING;
        outer.hop_limit     = 255;
        outer.dst_addr      = sids[srh.last_entry].address;
    }
}

#endif
