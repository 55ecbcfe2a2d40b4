// IP at the edge of the segment-routing domain, as in ../../v1model/sr/edge.p4.
#ifndef TNA_SR_EDGE_P4
#define TNA_SR_EDGE_P4

// To a host's packet the whole domain is one hop.
control CountHop(inout headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_deparser_t deparser) {
    apply {
        if (hdr.ipv4.isValid() && hdr.ipv4.ihl == 5) {
            if (hdr.ipv4.ttl <= 1) {
                deparser.drop_ctl = 1;
            } else {
                hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
                meta.common.new_checksum = true;
            }
        } else if (hdr.ipv6.isValid()) {
            if (hdr.ipv6.hop_limit <= 1) {
                deparser.drop_ctl = 1;
            } else {
                hdr.ipv6.hop_limit = hdr.ipv6.hop_limit - 1;
            }
        }
    }
}

// The same function as on v1model, so that a flow takes the same path on both.
control FlowHash(in headers_t hdr, inout metadata_t meta) {
    Hash<bit<16>>(HashAlgorithm_t.CRC32) ipv4_hash;
    Hash<bit<16>>(HashAlgorithm_t.CRC32) ipv6_hash;

    apply {
        if (hdr.ipv4.isValid()) {
            meta.flow_hash = ipv4_hash.get({ hdr.ipv4.src_addr, hdr.ipv4.dst_addr, meta.src_port, meta.dst_port });
        } else {
            meta.flow_hash = ipv6_hash.get({ hdr.ipv6.src_addr, hdr.ipv6.dst_addr, meta.src_port, meta.dst_port });
        }
    }
}

// Hands a packet with no segments left to its host.
control Deliver(in headers_t hdr, inout ingress_intrinsic_metadata_for_tm_t tm) {
    action deliver(port_t port) {
        tm.ucast_egress_port = port;
    }

    table ipv4_host {
        key = { hdr.ipv4.dst_addr : exact @name("dst"); }
        actions = { deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    table ipv6_host {
        key = { hdr.ipv6.dst_addr : exact @name("dst"); }
        actions = { deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        if (hdr.ipv4.isValid()) {
            ipv4_host.apply();
        } else if (hdr.ipv6.isValid()) {
            ipv6_host.apply();
        }
    }
}

#endif
