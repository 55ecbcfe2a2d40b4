// A packet's way in and way out: the controller's packets, each port's role, injected faults and MAC addresses.
#ifndef COMMON_PORTS_P4
#define COMMON_PORTS_P4

#include "alarms.p4"

// Runs first in ingress. It ends ingress for a packet that needs no forwarding decision.
control PortsIn(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    action set_role(bit<2> role) {
        meta.common.in_role = role;
    }

    table port_role {
        key = { meta.common.in_port : exact @name("port"); }
        actions = { set_role; }
        const default_action = set_role(ROLE_NONE);
        size = MAX_PORTS;
    }

    action lose() {
        meta.common.in_role = ROLE_NONE;
    }

    // Breaks a wire where the harness cannot reach the wire itself: the port hears nothing.
    table port_fault {
        key = { meta.common.in_port : exact @name("port"); }
        actions = { lose; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        meta.common.in_port = std.ingress_port;
        if (hdr.packet_out.isValid()) {
            if (hdr.packet_out.inject == 0) {
                std.egress_spec = (port_t) hdr.packet_out.port;
                exit;
            }
            meta.common.in_port = (port_t) hdr.packet_out.port;
            hdr.packet_out.setInvalid();
        }

        // Dropped, unless a later table gives it a port.
        mark_to_drop(std);
        port_role.apply();
        port_fault.apply();
        if (meta.common.in_role == ROLE_NONE || std.parser_error != error.NoError) {
            exit;
        }
    }
}

// Runs first in egress. It ends egress for a packet to or from the controller.
control PortsOut(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    AlarmIfBroken() check_link;

    action set_macs(mac_t src, mac_t dst) {
        hdr.ethernet.src_addr = src;
        // A multicast frame keeps its group address.
        hdr.ethernet.dst_addr = hdr.ethernet.dst_addr[40:40] == 1 ? hdr.ethernet.dst_addr : dst;
    }

    table port_macs {
        key = { std.egress_port : exact @name("port"); }
        actions = { set_macs; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        if (std.egress_port == CPU_PORT) {
            hdr.packet_out.setInvalid();
            hdr.packet_in = { meta.report.reason, (bit<16>) meta.report.port };
            exit;
        }
        if (hdr.packet_out.isValid()) {
            hdr.packet_out.setInvalid();
            exit;
        }
        port_macs.apply();
        if (meta.common.in_role != ROLE_GENERATOR && !hdr.bfd.isValid()) {
            check_link.apply(std.egress_port);
        }
    }
}

#endif
