// Every packet of a flow makes the same choices, so spreading the load reorders nothing.
#ifndef RING_FLOW_HASH_P4
#define RING_FLOW_HASH_P4

control FlowHash(in headers_t hdr, inout metadata_t meta) {
    apply {
        bit<6> value = 0;
        if (hdr.ipv4.isValid()) {
            hash(value, HashAlgorithm.crc32, 8w0, { hdr.ipv4.src_addr, hdr.ipv4.dst_addr, meta.udp_ports }, 8w64);
        } else if (hdr.ipv6.isValid()) {
            hash(value, HashAlgorithm.crc32, 8w0, { hdr.ipv6.src_addr, hdr.ipv6.dst_addr, meta.udp_ports }, 8w64);
        }
        meta.bucket = value[5:1];
        meta.coin = value[0:0];
    }
}

#endif
