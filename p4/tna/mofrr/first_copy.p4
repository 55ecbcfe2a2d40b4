// The duplicate filter of ../../v1model/mofrr/first_copy.p4. Its arithmetic takes a stage for each step, so Windows
// does that early, beside the selector.
#ifndef TNA_MOFRR_FIRST_COPY_P4
#define TNA_MOFRR_FIRST_COPY_P4

control Windows(in headers_t hdr, in feed_t feed, inout filter_t filter) {
    Hash<bit<32>>(HashAlgorithm_t.IDENTITY) concatenate;

    bit<16> first_slot = 0;
    bit<32> stream     = 0;

    action use_window(bit<16> base, bit<16> mask) {
        filter.applies = true;
        filter.slot = hdr.rtp.sequence & mask;
        first_slot = base;
        stream = hdr.rtp.ssrc ^ hdr.rtp.timestamp;
    }

    table rtp_window {
        key = { feed.merge : exact @name("merge"); }
        actions = { use_window; NoAction; }
        const default_action = NoAction();
        size = MAX_MERGES;
    }

    // The slot stands for the low byte of the number. The 1 tells a packet from an empty slot.
    action locate() {
        filter.slot = filter.slot | first_slot;
        filter.fingerprint = concatenate.get({ hdr.rtp.sequence[15:8], 1w1, stream[22:0] });
    }

    apply {
        if (hdr.rtp.isValid() && hdr.rtp.version == RTP_VERSION) {
            rtp_window.apply();
            locate();
        }
    }
}

// The fingerprints of the last two packets that picked a slot.
struct slot_t {
    bit<32> newer;
    bit<32> older;
}

control FirstCopy(in filter_t filter, inout feed_t feed) {
    Register<slot_t, bit<16>>(FILTER_SLOTS) recent_packets;

    RegisterAction<slot_t, bit<16>, bit<1>>(recent_packets) remember = {
        void apply(inout slot_t slot, out bit<1> is_repeat) {
            is_repeat = 0;
            if (slot.newer == filter.fingerprint || slot.older == filter.fingerprint) {
                is_repeat = 1;
            } else {
                slot.older = slot.newer;
                slot.newer = filter.fingerprint;
            }
        }
    };

    apply {
        if (filter.applies && feed.rejected == 0) {
            feed.rejected = remember.execute(filter.slot);
        }
    }
}

#endif
