// Every packet of a flow makes the same choices, so spreading the load reorders nothing.
#ifndef TNA_RING_FLOW_HASH_P4
#define TNA_RING_FLOW_HASH_P4

control FlowHash(in headers_t hdr, inout metadata_t meta) {
    Hash<bit<8>>(HashAlgorithm_t.CRC32) ipv4_hash;
    Hash<bit<8>>(HashAlgorithm_t.CRC32) ipv6_hash;

    apply {
        if (hdr.ipv4.isValid()) {
            meta.flow_hash = ipv4_hash.get({ hdr.ipv4.src_addr, hdr.ipv4.dst_addr, meta.src_port, meta.dst_port });
        } else {
            meta.flow_hash = ipv6_hash.get({ hdr.ipv6.src_addr, hdr.ipv6.dst_addr, meta.src_port, meta.dst_port });
        }
    }
}

#endif
