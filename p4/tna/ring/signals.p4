// Makes or recognises the ring's own packets, as in ../../v1model/ring/signals.p4.
#ifndef TNA_RING_SIGNALS_P4
#define TNA_RING_SIGNALS_P4

// For the packets of the ring's timers.
control Timers(inout headers_t hdr, inout metadata_t meta) {
    action make_indication(bit<32> ring_id, bit<8> direction, way_t way, hop_t downstream, hop_t upstream) {
        hdr.generator.setInvalid();
        hdr.udp.setInvalid();
        hdr.ipv4.setInvalid();
        hdr.ethernet.ether_type = ETHERTYPE_MPLS;
        hdr.mpls = { LABEL_GAL, TC_CONTROL, 1, 1 };
        hdr.indication = { INDICATION_CHANNEL, ring_id, direction, 0 };
        meta.job = JOB_INDICATION_MADE;
        meta.way = way;
        meta.primary.next_hop = downstream;
        meta.backup.next_hop = upstream;
    }

    table indication_timer {
        key = { hdr.generator.packet_id : exact @name("packet_id"); }
        actions = { make_indication; NoAction; }
        const default_action = NoAction();
        size = MAX_WAYS;
    }

    action make_check(way_t way, hop_t next_hop, label_t label, bit<8> ttl, ipv4_addr_t src,
                      bit<32> lsp, bit<32> opposite_lsp, bit<8> detect_mult, bit<32> interval_us) {
        hdr.generator.setInvalid();
        hdr.ethernet.ether_type = ETHERTYPE_MPLS;
        hdr.mpls = { label, TC_CONTROL, 1, ttl };
        hdr.ipv4 = { 4, 5, 0xc0, 52, 0, 0, 0, 1, PROTO_UDP, 0, src, OAM_ADDRESS };
        hdr.udp  = { 49152, UDP_PORT_BFD, 32, 0 };
        hdr.bfd  = { 1, BFD_DIAG_NONE, BFD_UP, BFD_FLAG_C, detect_mult, 24, lsp, opposite_lsp,
                     interval_us, interval_us, 0 };
        meta.common.new_checksum = true;
        meta.job = JOB_CHECK_MADE;
        meta.report.port = (bit<16>) way;   // for OamCount, should it find the LSP broken
        meta.primary.next_hop = next_hop;
    }

    table oam_timer {
        key = { hdr.generator.packet_id : exact @name("packet_id"); }
        actions = { make_check; NoAction; }
        const default_action = NoAction();
        size = MAX_WAYS;
    }

    apply {
        if (hdr.generator.app == APP_INDICATION) {
            indication_timer.apply();
        } else if (hdr.generator.app == APP_OAM) {
            oam_timer.apply();
        }
    }
}

// For an indication that a neighbour sent.
control Indications(in headers_t hdr, inout metadata_t meta) {
    action follow_way(way_t way, hop_t downstream, hop_t upstream) {
        meta.job = JOB_INDICATION_HEARD;
        meta.way = way;
        meta.primary.next_hop = downstream;
        meta.backup.next_hop = upstream;
    }

    table indication_way {
        key = {
            hdr.indication.ring_id   : exact @name("ring_id");
            hdr.indication.direction : exact @name("direction");
        }
        actions = { follow_way; NoAction; }
        const default_action = NoAction();
        size = MAX_WAYS;
    }

    apply {
        indication_way.apply();
    }
}

#endif
