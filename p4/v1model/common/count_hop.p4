// Takes one off an IP packet's TTL, and ends ingress for one that has run out. The checksum of an IPv4 header with
// options could not be mended, so that header is left alone.
#ifndef COMMON_COUNT_HOP_P4
#define COMMON_COUNT_HOP_P4

control CountHop(inout headers_t hdr) {
    apply {
        if (hdr.ipv4.isValid() && hdr.ipv4.ihl == 5) {
            if (hdr.ipv4.ttl <= 1) {
                exit;
            }
            hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
        } else if (hdr.ipv6.isValid()) {
            if (hdr.ipv6.hop_limit <= 1) {
                exit;
            }
            hdr.ipv6.hop_limit = hdr.ipv6.hop_limit - 1;
        }
    }
}

#endif
