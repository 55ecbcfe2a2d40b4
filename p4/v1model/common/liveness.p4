// Failure detection with no timer and no controller.
//
// Every interval the generator feeds the switch one tick for each link. The tick counts a miss for that link and
// leaves by it as a hello; a hello coming in clears the count. Past the multiplier, the port is down.
#ifndef COMMON_LIVENESS_P4
#define COMMON_LIVENESS_P4

#include "alarms.p4"

// An alarm ends a port's wait only once it has had no trouble for more ticks than this.
const bit<32> QUIET_TICKS = 2;

// For each port, the ticks left until it may be used. 0 means that it is up. Forwarding reads this and nothing else.
register<bit<32>>(MAX_PORTS) port_hold;

control Liveness(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    // Count missed ticks, not elapsed time: a stalled host then delays detection instead of faking a failure.
    register<bit<8>>(MAX_PORTS) missed_hellos;

    Alarms() alarms;

    port_t  port       = 0;
    bool    use_hellos = false;
    bit<8>  multiplier = 0;
    bit<32> hold_ticks = 0;

    action tick_for(port_t link_port) {
        port = link_port;
    }

    table tick_port {
        key = { hdr.generator.packet_id : exact @name("packet_id"); }
        actions = { tick_for; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    action watch_hellos(bit<8> detect_mult, bit<32> wait_ticks) {
        use_hellos = true;
        multiplier = detect_mult;
        hold_ticks = wait_ticks;
    }

    action watch_signal(bit<32> wait_ticks) {
        hold_ticks = wait_ticks;
    }

    table session {
        key = { port : exact @name("port"); }
        actions = { watch_hellos; watch_signal; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    // Turns the tick into a BFD control packet (RFC 5880 section 4.1, RFC 5881 sections 4 and 5).
    action send_hello(ipv4_addr_t src, ipv4_addr_t dst, bit<32> mine, bit<32> yours, bit<32> interval_us) {
        hdr.generator.setInvalid();
        hdr.ipv4 = { 4, 5, 0xc0, 52, 0, 0, 0, 255, PROTO_UDP, 0, src, dst };
        hdr.udp  = { 49152, UDP_PORT_BFD, 32, 0 };
        hdr.bfd  = { 1, BFD_DIAG_NONE, BFD_UP, BFD_FLAG_C, multiplier, 24, mine, yours, interval_us, interval_us, 0 };
        std.egress_spec = port;
    }

    table hello {
        key = { port : exact @name("port"); }
        actions = { send_hello; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        bool from_generator = meta.common.in_role == ROLE_GENERATOR && hdr.generator.isValid();
        bool is_tick        = from_generator && hdr.generator.app == APP_TICK;
        bool is_bfd         = meta.common.in_role == ROLE_LINK && hdr.ethernet.ether_type == ETHERTYPE_IPV4
                              && hdr.bfd.isValid() && hdr.ipv4.ttl == 255;
        bool is_alarm       = is_bfd && IS_ALARM(hdr.bfd);
        bool is_hello       = is_bfd && !is_alarm;

        if (is_tick) {
            tick_port.apply();
            if (hdr.generator.packet_id == 0) {
                bit<32> count;
                intervals.read(count, 0);
                intervals.write(0, count + 1);
            }
        } else if (is_bfd) {
            port = meta.common.in_port;
        } else if (from_generator && hdr.generator.app <= APP_PORT_UP) {
            port = hdr.generator.port;
        } else {
            return;
        }
        meta.common.is_liveness = true;
        if (session.apply().miss) {
            return;
        }

        bit<8>  missed;
        bit<32> hold;
        missed_hellos.read(missed, (bit<32>) port);
        port_hold.read(hold, (bit<32>) port);
        bool was_down = hold != 0;

        bool is_heard = is_hello || (from_generator && hdr.generator.app == APP_PORT_UP);
        if (is_tick) {
            missed = use_hellos ? missed |+| 1 : missed;
            hold = hold > hold_ticks ? hold_ticks : hold |-| 1;   // the controller may have shortened the wait
        } else if (is_heard) {
            missed = 0;
        } else if (!is_alarm) {
            missed = 255;   // loss of signal
        }

        // A neighbour that cannot hear us says so in its hellos, so a one-way failure is seen at both ends.
        bool deaf = missed > multiplier;
        bool in_trouble = deaf || (is_hello && hdr.bfd.state == BFD_DOWN);
        if (in_trouble) {
            hold = hold_ticks;   // wait-to-restore starts again for as long as the trouble lasts
        }

        bool ends_wait;
        bool is_mended = was_down && is_heard && !in_trouble;
        bool is_spare  = is_hello || (is_tick && !use_hellos);
        alarms.apply(hdr, std, port, in_trouble, is_mended, is_alarm, is_spare, ends_wait);
        if (ends_wait && hold + QUIET_TICKS < hold_ticks) {
            hold = 0;
        }
        missed_hellos.write((bit<32>) port, missed);
        port_hold.write((bit<32>) port, hold);

        if (is_tick && use_hellos) {
            hello.apply();
            if (deaf) {
                hdr.bfd.state = BFD_DOWN;
                hdr.bfd.diagnostic = BFD_DIAG_TIME_EXPIRED;
            }
        }

        meta.common.watched_port = port;
        meta.common.port_is_down = hold != 0;
        meta.common.port_changed = meta.common.port_is_down != was_down;
        if (meta.common.port_changed) {
            // The controller is told, but nothing waits for it.
            meta.report = { was_down ? REASON_PORT_UP : REASON_PORT_DOWN, port };
            clone_preserving_field_list(CloneType.I2E, CLONE_TO_CONTROLLER, KEEP_REPORT);
        }
    }
}

#endif
