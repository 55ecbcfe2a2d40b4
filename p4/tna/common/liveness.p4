// Failure detection, as in ../../v1model/common/liveness.p4, cut into three parts.
//
// A register lives in one stage, and a packet gets one access to it. Ticks and hellos write the port's state and data
// reads it, so PortHold must come after the routing tables: LivenessIn runs beside them, and LivenessOut after.
#ifndef TNA_COMMON_LIVENESS_P4
#define TNA_COMMON_LIVENESS_P4

#define IS_LIVENESS(kind) (kind[2:2] == 1)

// For liveness packets only. It counts misses, sets `in_trouble`, and turns a tick into a hello.
control LivenessIn(inout headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_tm_t tm) {
    bit<8> step       = 0;
    bit<8> multiplier = 0;

    action watch_hellos(bit<8> detect_mult, bit<32> wait_ticks) {
        step = 1;
        multiplier = detect_mult;
        meta.common.hold_ticks = wait_ticks;
    }

    // Ticks count nothing here: only a loss of signal raises the count.
    action watch_signal(bit<32> wait_ticks) {
        step = 0;
        multiplier = 1;
        meta.common.hold_ticks = wait_ticks;
    }

    action unwatched() {
        meta.common.kind = KIND_IGNORED;
    }

    table session {
        key = { meta.common.watched_port : exact @name("port"); }
        actions = { watch_hellos; watch_signal; @defaultonly unwatched; }
        const default_action = unwatched();
        size = MAX_PORTS;
    }

    Register<bit<8>, port_t>(MAX_PORTS, 0) missed_hellos;

    RegisterAction<bit<8>, port_t, bit<1>>(missed_hellos) count_miss = {
        void apply(inout bit<8> missed, out bit<1> deaf) {
            deaf = 0;
            if (missed >= multiplier) {
                deaf = 1;
            }
            missed = missed |+| step;
        }
    };

    RegisterAction<bit<8>, port_t, bit<1>>(missed_hellos) clear_misses = {
        void apply(inout bit<8> missed) {
            missed = 0;
        }
    };

    RegisterAction<bit<8>, port_t, bit<1>>(missed_hellos) miss_all = {
        void apply(inout bit<8> missed) {
            missed = 255;
        }
    };

    action on_tick() {
        meta.common.in_trouble = count_miss.execute(meta.common.watched_port);
    }

    action on_news(bit<1> trouble) {
        clear_misses.execute(meta.common.watched_port);
        meta.common.in_trouble = trouble;
    }

    action on_signal_lost() {
        miss_all.execute(meta.common.watched_port);
        meta.common.in_trouble = 1;
    }

    table count {
        key = { meta.common.kind : exact; }
        actions = { on_tick; on_news; on_signal_lost; NoAction; }
        const entries = {
            KIND_TICK        : on_tick();
            KIND_GOOD_NEWS   : on_news(0);
            KIND_PEER_DEAF   : on_news(1);
            KIND_SIGNAL_LOST : on_signal_lost();
        }
        const default_action = NoAction();
        size = 4;
    }

    // RFC 5880 section 4.1, RFC 5881 sections 4 and 5.
    action send_hello(ipv4_addr_t src, ipv4_addr_t dst, bit<32> mine, bit<32> yours, bit<32> interval_us) {
        hdr.generator.setInvalid();
        hdr.ipv4 = { 4, 5, 0xc0, 52, 0, 0, 0, 255, PROTO_UDP, 0, src, dst };
        hdr.udp  = { 49152, UDP_PORT_BFD, 32, 0 };
        hdr.bfd  = { 1, BFD_DIAG_NONE, BFD_UP, BFD_FLAG_C, 0, 24, mine, yours, interval_us, interval_us, 0 };
        meta.common.new_checksum = true;
        tm.ucast_egress_port = meta.common.watched_port;
    }

    table hello {
        key = { meta.common.watched_port : exact @name("port"); }
        actions = { send_hello; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        session.apply();
        count.apply();
        if (meta.common.kind == KIND_TICK) {
            hello.apply();
            hdr.bfd.detect_mult = multiplier;
            if (meta.common.in_trouble == 1) {
                hdr.bfd.state = BFD_DOWN;
                hdr.bfd.diagnostic = BFD_DIAG_TIME_EXPIRED;
            }
        }
    }
}

// For every packet. Each instance keeps its own copy of every port's state, so a program that must look at two ports
// has two. `hold` is the ticks that were left, before this packet, until `port` may be used: 0 means that it was up.
// For a liveness packet, `port` must be its watched_port.
control PortHold(in common_t common, in port_t port, out bit<32> hold) {
    Register<bit<32>, port_t>(MAX_PORTS, 0) port_hold;

    RegisterAction<bit<32>, port_t, bit<32>>(port_hold) look = {
        void apply(inout bit<32> ticks, out bit<32> before) {
            before = ticks;
        }
    };

    RegisterAction<bit<32>, port_t, bit<32>>(port_hold) count_down = {
        void apply(inout bit<32> ticks, out bit<32> before) {
            before = ticks;
            if (ticks > common.hold_ticks) {
                ticks = common.hold_ticks;   // the controller has shortened the wait
            } else if (ticks != 0) {
                ticks = ticks - 1;
            }
        }
    };

    RegisterAction<bit<32>, port_t, bit<32>>(port_hold) start_again = {
        void apply(inout bit<32> ticks, out bit<32> before) {
            before = ticks;
            ticks = common.hold_ticks;
        }
    };

    action read_hold()    { hold = look.execute(port); }
    action shorten_hold() { hold = count_down.execute(port); }
    action restart_hold() { hold = start_again.execute(port); }

    table update_hold {
        key = {
            common.in_trouble : ternary;
            common.kind       : ternary;
        }
        actions = { read_hold; shorten_hold; restart_hold; }
        const entries = {
            (1, _)         : restart_hold();
            (0, KIND_TICK) : shorten_hold();
            (_, _)         : read_hold();
        }
        size = 3;
    }

    apply {
        hold = 0;
        update_hold.apply();
    }
}

// For liveness packets only, after PortHold. It sets `port_is_down`, and mirrors a change to the controller.
control LivenessOut(inout metadata_t meta, in bit<32> hold, inout ingress_intrinsic_metadata_for_deparser_t deparser) {
    action unchanged(bool down) {
        meta.common.port_is_down = down;
    }

    action changed(bool down, bit<8> reason) {
        meta.common.port_is_down = down;
        meta.report.reason = reason;
        meta.report.port = (bit<16>) meta.common.watched_port;
        meta.common.mirror_session = CLONE_TO_CONTROLLER;
        deparser.mirror_type = MIRROR_REPORT;
    }

    table verdict {
        key = {
            meta.common.in_trouble : ternary;
            meta.common.kind       : ternary;
            hold                   : ternary;
        }
        actions = { unchanged; changed; }
        const entries = {
            (1, _,         0) : changed(true, REASON_PORT_DOWN);
            (0, KIND_TICK, 1) : changed(false, REASON_PORT_UP);
            (0, _,         0) : unchanged(false);
        }
        const default_action = unchanged(true);
        size = 3;
    }

    apply {
        verdict.apply();
    }
}

#endif
