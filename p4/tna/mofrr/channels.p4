// (S,G) forwarding. The incoming port is part of the key, and that is the RPF check (RFC 7431 section 4.1): a packet
// that comes from anywhere but the upstream neighbour matches nothing and is dropped.
#ifndef TNA_MOFRR_CHANNELS_P4
#define TNA_MOFRR_CHANNELS_P4

control Channels(in headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_tm_t tm) {
    action replicate(copies_t copies) {
        tm.mcast_grp_a = copies;
    }

    // A merge point has two entries for a channel, one for each feed.
    action merge_feed(merge_t merge, bit<1> is_secondary, copies_t if_selected, copies_t otherwise) {
        meta.feed = { true, merge, is_secondary, 0, if_selected, otherwise };
    }

    table ipv4_channel {
        key = {
            hdr.ipv4.src_addr   : exact @name("source");
            hdr.ipv4.dst_addr   : exact @name("group");
            meta.common.in_port : exact @name("port");
        }
        actions = { replicate; merge_feed; NoAction; }
        const default_action = NoAction();
        size = MAX_FEEDS;
    }

    table ipv6_channel {
        key = {
            hdr.ipv6.src_addr   : exact @name("source");
            hdr.ipv6.dst_addr   : exact @name("group");
            meta.common.in_port : exact @name("port");
        }
        actions = { replicate; merge_feed; NoAction; }
        const default_action = NoAction();
        size = MAX_FEEDS;
    }

    apply {
        if (hdr.ipv4.isValid()) {
            ipv4_channel.apply();
        } else {
            ipv6_channel.apply();
        }
    }
}

#endif
