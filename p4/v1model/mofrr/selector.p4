// The merge point's choice between its two feeds (RFC 7431 section 5). It sets meta.feed.selected.
#ifndef MOFRR_SELECTOR_P4
#define MOFRR_SELECTOR_P4

// Option 3: a feed is silent when the other has brought more than `limit` packets in a row.
//
// The other feed is the clock. When the source pauses or the host stalls both feeds stop, and nothing is counted.
control Silence(in feed_t feed, in bit<32> limit, out bool other_is_silent) {
    register<bit<32>>(MAX_MERGES) primary_run;
    register<bit<32>>(MAX_MERGES) secondary_run;

    apply {
        bit<32> merge = (bit<32>) feed.merge;
        bit<32> run;
        if (feed.is_secondary) {
            secondary_run.read(run, merge);
            secondary_run.write(merge, run |+| 1);
            primary_run.write(merge, 0);
        } else {
            primary_run.read(run, merge);
            primary_run.write(merge, run |+| 1);
            secondary_run.write(merge, 0);
        }
        other_is_silent = run >= limit;
    }
}

control Selector(in headers_t hdr, inout metadata_t meta) {
    Silence() silence;

    // The packets that the primary feed must still bring before it is used again. 0 means that it is in use.
    register<bit<32>>(MAX_MERGES) primary_hold;

    bit<2>  method         = SELECT_NOTHING;
    port_t  primary_port   = 0;
    port_t  secondary_port = 0;
    bit<32> silence_limit  = 0;
    bit<32> hold_packets   = 1;   // a port has waited to be restored already
    bool    reverts        = false;

    action select_link(port_t primary, port_t secondary, bit<1> revertive) {
        method = SELECT_LINK;
        primary_port = primary;
        secondary_port = secondary;
        reverts = revertive == 1;
    }

    action select_silence(bit<32> limit, bit<32> wait_packets, bit<1> revertive) {
        method = SELECT_SILENCE;
        silence_limit = limit;
        hold_packets = wait_packets;
        reverts = revertive == 1;
    }

    // Packets that are not RTP cannot be compared, so for them the links decide.
    action select_first_copy(port_t primary, port_t secondary, bit<1> revertive) {
        select_link(primary, secondary, revertive);
        method = SELECT_FIRST_COPY;
    }

    table merge_point {
        key = { meta.feed.merge : exact @name("merge"); }
        actions = { select_link; select_silence; select_first_copy; NoAction; }
        const default_action = NoAction();
        size = MAX_MERGES;
    }

    apply {
        merge_point.apply();
        if (method == SELECT_NOTHING) {
            meta.feed.selected = !meta.feed.is_secondary;
            return;
        }
        // Option 2: take both feeds, and leave it to FirstCopy.
        if (method == SELECT_FIRST_COPY && hdr.rtp.isValid() && hdr.rtp.version == RTP_VERSION) {
            return;
        }

        bool primary_failed;
        bool secondary_failed;
        if (method == SELECT_SILENCE) {
            bool other_is_silent;
            silence.apply(meta.feed, silence_limit, other_is_silent);
            primary_failed   = other_is_silent && meta.feed.is_secondary;
            secondary_failed = other_is_silent && !meta.feed.is_secondary;
        } else {
            // Option 1: the upstream links' own detectors.
            bit<32> ticks;
            port_hold.read(ticks, (bit<32>) primary_port);
            primary_failed = ticks != 0;
            port_hold.read(ticks, (bit<32>) secondary_port);
            secondary_failed = ticks != 0;
        }

        bit<32> hold;
        primary_hold.read(hold, (bit<32>) meta.feed.merge);
        bool was_on_secondary = hold != 0;
        if (primary_failed && !secondary_failed) {
            hold = hold_packets;
        } else if (secondary_failed && !primary_failed) {
            hold = 0;
        } else if (reverts && !primary_failed && !meta.feed.is_secondary) {
            hold = hold |-| 1;
        }
        primary_hold.write((bit<32>) meta.feed.merge, hold);

        bool on_secondary = hold != 0;
        meta.feed.selected = meta.feed.is_secondary == on_secondary;
        if (on_secondary != was_on_secondary) {
            // The controller is told, but nothing waits for it.
            meta.report = { on_secondary ? REASON_TO_SECONDARY : REASON_TO_PRIMARY, (port_t) meta.feed.merge };
            clone_preserving_field_list(CloneType.I2E, CLONE_TO_CONTROLLER, KEEP_REPORT);
        }
    }
}

#endif
