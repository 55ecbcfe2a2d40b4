// The merge point's choice between its two feeds, as in ../../v1model/mofrr/selector.p4, cut in two: the links'
// state is read between MergePoints and Selector.
#ifndef TNA_MOFRR_SELECTOR_P4
#define TNA_MOFRR_SELECTOR_P4

// How many packets in a row each feed has brought.
struct runs_t {
    bit<32> primary;
    bit<32> secondary;
}

// Looks up the settings, and finds out whether the other feed has gone silent.
control MergePoints(in feed_t feed, inout selection_t selection) {
    action select_link(port_t primary, port_t secondary, bit<1> revertive) {
        selection.method = SELECT_LINK;
        selection.primary_port = primary;
        selection.secondary_port = secondary;
        selection.hold_packets = 1;   // a port has waited to be restored already
        selection.reverts = revertive;
    }

    action select_silence(bit<32> limit, bit<32> wait_packets, bit<1> revertive) {
        selection.method = SELECT_SILENCE;
        selection.silence_limit = limit;
        selection.hold_packets = wait_packets;
        selection.reverts = revertive;
    }

    // Packets that are not RTP cannot be compared, so for them the links decide.
    action select_first_copy(port_t primary, port_t secondary, bit<1> revertive) {
        selection.method = SELECT_FIRST_COPY;
        selection.primary_port = primary;
        selection.secondary_port = secondary;
        selection.hold_packets = 1;
        selection.reverts = revertive;
    }

    table merge_point {
        key = { feed.merge : exact @name("merge"); }
        actions = { select_link; select_silence; select_first_copy; NoAction; }
        const default_action = NoAction();
        size = MAX_MERGES;
    }

    Register<runs_t, merge_t>(MAX_MERGES) runs;

    RegisterAction<runs_t, merge_t, bit<1>>(runs) count_primary = {
        void apply(inout runs_t run, out bit<1> too_long) {
            too_long = 0;
            if (run.primary >= selection.silence_limit) {
                too_long = 1;
            }
            run.primary = run.primary |+| 1;
            run.secondary = 0;
        }
    };

    RegisterAction<runs_t, merge_t, bit<1>>(runs) count_secondary = {
        void apply(inout runs_t run, out bit<1> too_long) {
            too_long = 0;
            if (run.secondary >= selection.silence_limit) {
                too_long = 1;
            }
            run.secondary = run.secondary |+| 1;
            run.primary = 0;
        }
    };

    action on_primary()   { selection.other_is_silent = count_primary.execute(feed.merge); }
    action on_secondary() { selection.other_is_silent = count_secondary.execute(feed.merge); }

    table silence {
        key = {
            selection.method  : exact;
            feed.is_secondary : exact;
        }
        actions = { on_primary; on_secondary; NoAction; }
        const entries = {
            (SELECT_SILENCE, 0) : on_primary();
            (SELECT_SILENCE, 1) : on_secondary();
        }
        const default_action = NoAction();
        size = 2;
    }

    apply {
        merge_point.apply();
        silence.apply();
    }
}

// What a packet does to its merge point's hold.
const bit<2> HOLD_KEPT      = 0;
const bit<2> HOLD_STARTED   = 1;
const bit<2> HOLD_CLEARED   = 2;
const bit<2> HOLD_SHORTENED = 3;

// Sets meta.feed.rejected, and mirrors a change of feed to the controller.
control Selector(inout metadata_t meta, inout ingress_intrinsic_metadata_for_deparser_t deparser) {
    // The packets that the primary feed must still bring before it is used again. 0 means that it is in use.
    Register<bit<32>, merge_t>(MAX_MERGES, 0) primary_hold;

    bit<2>  step        = HOLD_KEPT;
    bit<32> hold_before = 0;

    RegisterAction<bit<32>, merge_t, bit<32>>(primary_hold) look = {
        void apply(inout bit<32> hold, out bit<32> before) {
            before = hold;
        }
    };

    RegisterAction<bit<32>, merge_t, bit<32>>(primary_hold) start = {
        void apply(inout bit<32> hold, out bit<32> before) {
            before = hold;
            hold = meta.selection.hold_packets;
        }
    };

    RegisterAction<bit<32>, merge_t, bit<32>>(primary_hold) clear = {
        void apply(inout bit<32> hold, out bit<32> before) {
            before = hold;
            hold = 0;
        }
    };

    RegisterAction<bit<32>, merge_t, bit<32>>(primary_hold) shorten = {
        void apply(inout bit<32> hold, out bit<32> before) {
            before = hold;
            if (hold != 0) {
                hold = hold - 1;
            }
        }
    };

    action no_news() {
        hold_before = look.execute(meta.feed.merge);
    }

    action primary_failed() {
        hold_before = start.execute(meta.feed.merge);
        step = HOLD_STARTED;
    }

    action secondary_failed() {
        hold_before = clear.execute(meta.feed.merge);
        step = HOLD_CLEARED;
    }

    action primary_works() {
        hold_before = shorten.execute(meta.feed.merge);
        step = HOLD_SHORTENED;
    }

    table weigh_evidence {
        key = {
            meta.selection.method          : ternary;
            meta.feed.is_secondary         : ternary;
            meta.selection.reverts         : ternary;
            meta.selection.other_is_silent : ternary;
            meta.selection.primary_ticks   : ternary;
            meta.selection.secondary_ticks : ternary;
        }
        actions = { no_news; primary_failed; secondary_failed; primary_works; }
        const entries = {
            (SELECT_SILENCE, 1, _, 1, _, _) : primary_failed();
            (SELECT_SILENCE, 0, _, 1, _, _) : secondary_failed();
            (SELECT_SILENCE, 0, 1, _, _, _) : primary_works();
            (SELECT_SILENCE, _, _, _, _, _) : no_news();
            (_,              0, 1, _, 0, 0) : primary_works();
            (_,              _, _, _, 0, 0) : no_news();
            (_,              _, _, _, 0, _) : secondary_failed();
            (_,              _, _, _, _, 0) : primary_failed();
            (_,              _, _, _, _, _) : no_news();
        }
        size = 9;
    }

    action stay_on(bit<1> secondary) {
        meta.feed.rejected = meta.feed.is_secondary ^ secondary;
    }

    action move_to(bit<1> secondary, bit<8> reason) {
        stay_on(secondary);
        meta.report.reason = reason;
        meta.report.port = (bit<16>) meta.feed.merge;
        meta.common.mirror_session = CLONE_TO_CONTROLLER;
        deparser.mirror_type = MIRROR_REPORT;
    }

    table choose_feed {
        key = {
            step        : ternary;
            hold_before : ternary;
        }
        actions = { stay_on; move_to; }
        const entries = {
            (HOLD_STARTED,   0) : move_to(1, REASON_TO_SECONDARY);
            (_,              0) : stay_on(0);
            (HOLD_CLEARED,   _) : move_to(0, REASON_TO_PRIMARY);
            (HOLD_SHORTENED, 1) : move_to(0, REASON_TO_PRIMARY);
        }
        const default_action = stay_on(1);
        size = 4;
    }

    apply {
        if (meta.selection.method == SELECT_NOTHING) {
            meta.feed.rejected = meta.feed.is_secondary;
        } else if (meta.selection.method != SELECT_FIRST_COPY || !meta.filter.applies) {
            weigh_evidence.apply();
            choose_feed.apply();
        }
    }
}

#endif
