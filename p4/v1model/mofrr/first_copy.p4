// Lets only the first copy of each RTP packet through (RFC 7431 section 5, option 2). After the other selectors, it
// stops a lagging feed from repeating what the receiver had before the switchover.
//
// A channel has a window of slots, and a packet's sequence number picks one. The slot remembers the last two packets
// that picked it. Numbers are never put in order, so wrap-around is no special case; and when the source restarts,
// its new packets do not push out old ones whose second copies are still on their way.
#ifndef MOFRR_FIRST_COPY_P4
#define MOFRR_FIRST_COPY_P4

control FirstCopy(in headers_t hdr, inout feed_t feed) {
    register<bit<32>>(FILTER_SLOTS) newer_packets;
    register<bit<32>>(FILTER_SLOTS) older_packets;

    bit<16> slot = 0;

    action use_window(bit<16> base, bit<16> mask) {
        slot = base | (hdr.rtp.sequence & mask);
    }

    table rtp_window {
        key = { feed.merge : exact @name("merge"); }
        actions = { use_window; NoAction; }
        const default_action = NoAction();
        size = MAX_MERGES;
    }

    apply {
        if (!feed.selected || !hdr.rtp.isValid() || hdr.rtp.version != RTP_VERSION) {
            return;
        }
        if (rtp_window.apply().miss) {
            return;
        }

        // The slot stands for the low byte of the number. The 1 tells a packet from an empty slot.
        bit<32> stream = hdr.rtp.ssrc ^ hdr.rtp.timestamp;
        bit<32> fingerprint = hdr.rtp.sequence[15:8] ++ 1w1 ++ stream[22:0];

        bit<32> newer;
        bit<32> older;
        newer_packets.read(newer, (bit<32>) slot);
        older_packets.read(older, (bit<32>) slot);
        if (fingerprint == newer || fingerprint == older) {
            feed.selected = false;
        } else {
            newer_packets.write((bit<32>) slot, fingerprint);
            older_packets.write((bit<32>) slot, newer);
        }
    }
}

#endif
