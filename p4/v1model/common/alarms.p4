// An alarm tells every switch that traffic is running into a failure. It ends wait-to-restore everywhere, much as a
// signal fail does on an Ethernet ring (ITU-T G.8032): a link that works is then better used than watched.
//
// It borrows the header of a hello, which every program's parser reads already.
#ifndef COMMON_ALARMS_P4
#define COMMON_ALARMS_P4

// A set of links. The controller gives each link one of the low 63 bits, which a large network's links must share.
typedef bit<64> link_set_t;
const link_set_t NO_PARTICULAR_LINK = 0x8000000000000000;

const bit<5>      BFD_DIAG_ALARM  = 6;            // "Concatenated Path Down"
const ipv4_addr_t ALL_ROUTERS     = 0xe0000002;   // 224.0.0.2
const mac_t       ALL_ROUTERS_MAC = 0x01005e000002;
const bit<16>     EVERY_LINK      = 32767;        // a multicast group

#define IS_ALARM(bfd)    (bfd.isValid() && bfd.diagnostic == BFD_DIAG_ALARM)
#define ALARM_LINKS(bfd) (bfd.desired_min_tx_us ++ bfd.required_min_rx_us)

// For each port, its link's bit while the link is broken. 0 if it works, even though it may be waiting.
register<link_set_t>(MAX_PORTS) broken_link;

// What the next alarm will name.
register<link_set_t>(1) alarm_due;

// The intervals that this switch has lived through.
register<bit<32>>(1) intervals;

action raise_alarm(in link_set_t links) {
    link_set_t due;
    alarm_due.read(due, 0);
    alarm_due.write(0, due | links);
}

// For a program that drops a host's packet because it has no way left.
@noWarn("unused")
action note_drop() {
    raise_alarm(NO_PARTICULAR_LINK);
}

// For a packet that wanted to leave by `port`.
control AlarmIfBroken(in port_t port) {
    apply {
        link_set_t link;
        broken_link.read(link, (bit<32>) port);
        if (link != 0) {
            raise_alarm(link);
        }
    }
}

// Liveness says what a packet has shown of `port`. One that `is_spare` has done its job, and may become an alarm.
control Alarms(inout headers_t hdr, inout standard_metadata_t std, in port_t port, in bool is_broken, in bool is_mended,
               in bool is_alarm, in bool is_spare, out bool ends_wait) {
    // For each switch, the serial number of its latest alarm.
    register<bit<32>>(MAX_NODES) latest_alarm;

    link_set_t  link      = 0;
    bit<32>     here      = 0;
    bit<32>     neighbour = 0;
    ipv4_addr_t address   = 0;

    action name_link(link_set_t link_bit, bit<32> near_end, bit<32> far_end, ipv4_addr_t src) {
        link = link_bit;
        here = near_end;
        neighbour = far_end;
        address = src;
    }

    table alarm_port {
        key = { port : exact @name("port"); }
        actions = { name_link; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        ends_wait = false;
        link_set_t due;
        alarm_due.read(due, 0);
        bool sends = is_spare && due != 0;
        if (!(sends || is_alarm || is_broken || is_mended) || alarm_port.apply().miss) {
            return;
        }
        if (is_broken || is_mended) {
            broken_link.write((bit<32>) port, is_broken ? link : 0);
        }

        bit<32> latest;
        if (is_alarm) {
            // On a long link, the last alarms about its own failure arrive after it has been mended.
            bit<32> origin = hdr.bfd.my_discriminator;
            ends_wait = ALARM_LINKS(hdr.bfd) != link || (origin != here && origin != neighbour);

            // Each switch passes an alarm on once, also by the link that brought it, so both ends of every link hear.
            // A serial number from long ago is that of a switch which has restarted.
            latest_alarm.read(latest, origin);
            if (origin < MAX_NODES && latest - hdr.bfd.your_discriminator > 1024) {
                latest_alarm.write(origin, hdr.bfd.your_discriminator);
                std.mcast_grp = EVERY_LINK;
            }
        } else if (sends) {
            // At most one in two intervals, so that most ticks stay free for other uses.
            bit<32> now;
            intervals.read(now, 0);
            latest_alarm.read(latest, here);
            if (now - latest >= 2) {
                latest_alarm.write(here, now);
                alarm_due.write(0, 0);
                hdr.generator.setInvalid();
                hdr.ethernet.dst_addr = ALL_ROUTERS_MAC;
                hdr.ipv4 = { 4, 5, 0xc0, 52, 0, 0, 0, 255, PROTO_UDP, 0, address, ALL_ROUTERS };
                hdr.udp  = { 49152, UDP_PORT_BFD, 32, 0 };
                hdr.bfd  = { 1, BFD_DIAG_ALARM, BFD_UP, BFD_FLAG_C, 1, 24, here, now, due[63:32], due[31:0], 0 };
                std.mcast_grp = EVERY_LINK;
            }
        }
    }
}

#endif
