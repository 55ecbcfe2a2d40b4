// The start of every ingress deparser: the report to the controller, and the IPv4 checksum.
#ifndef TNA_COMMON_DEPARSER_P4
#define TNA_COMMON_DEPARSER_P4

// A mirrored packet starts with this, which is packet_in_t's layout, so egress passes it to the CPU port unread.
header mirrored_report_t {
    bit<8>  reason;
    bit<16> port;
}

control CommonDeparser(inout headers_t hdr, in metadata_t meta, in ingress_intrinsic_metadata_for_deparser_t deparser) {
    Mirror()   mirror;
    Checksum() ipv4_checksum;

    apply {
        if (deparser.mirror_type == MIRROR_REPORT) {
            mirror.emit<mirrored_report_t>(meta.common.mirror_session, { meta.report.reason, meta.report.port });
        }
        if (meta.common.new_checksum) {
            hdr.ipv4.checksum = ipv4_checksum.update(
                { hdr.ipv4.version, hdr.ipv4.ihl, hdr.ipv4.diffserv, hdr.ipv4.total_len, hdr.ipv4.identification,
                  hdr.ipv4.flags, hdr.ipv4.frag_offset, hdr.ipv4.ttl, hdr.ipv4.protocol,
                  hdr.ipv4.src_addr, hdr.ipv4.dst_addr });
        }
    }
}

#endif
