// A packet's way in and way out: the controller's packets, each port's role, injected faults and MAC addresses.
#ifndef TNA_COMMON_PORTS_P4
#define TNA_COMMON_PORTS_P4

// Runs first in ingress, and sets meta.common.kind. A packet that nothing gives a port or a group is dropped.
control PortsIn(inout headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_tm_t tm) {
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
        meta.common.in_faulty = 1;
    }

    action hear() {
        meta.common.in_faulty = 0;
    }

    // Breaks a wire where the harness cannot reach the wire itself: the port hears nothing.
    table port_fault {
        key = { meta.common.in_port : exact @name("port"); }
        actions = { lose; hear; }
        const default_action = hear();
        size = MAX_PORTS;
    }

    action tick_for(port_t link_port) {
        meta.common.watched_port = link_port;
    }

    table tick_port {
        key = { hdr.generator.packet_id : exact @name("packet_id"); }
        actions = { tick_for; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    action is(kind_t kind) {
        meta.common.kind = kind;
    }

    action is_hello(kind_t kind) {
        meta.common.kind = kind;
        meta.common.watched_port = meta.common.in_port;
    }

    action is_port_event(kind_t kind) {
        meta.common.kind = kind;
        meta.common.watched_port = hdr.generator.port;
    }

    table classify {
        key = {
            meta.common.in_faulty   : ternary;
            meta.common.in_role     : ternary;
            hdr.generator.isValid() : ternary;
            hdr.generator.app       : ternary;
            hdr.ethernet.ether_type : ternary;
            hdr.bfd.isValid()       : ternary;
            hdr.ipv4.ttl            : ternary;
            hdr.bfd.state           : ternary;
        }
        actions = { is; is_hello; is_port_event; }
        const entries = {
            (0, ROLE_GENERATOR, true, APP_TICK,      _, _, _, _)              : is(KIND_TICK);
            (0, ROLE_GENERATOR, true, APP_PORT_DOWN, _, _, _, _)              : is_port_event(KIND_SIGNAL_LOST);
            (0, ROLE_GENERATOR, true, APP_PORT_UP,   _, _, _, _)              : is_port_event(KIND_GOOD_NEWS);
            (0, ROLE_GENERATOR, true, _,             _, _, _, _)              : is(KIND_TIMER);
            (0, ROLE_LINK,      _,    _, ETHERTYPE_IPV4, true, 255, BFD_DOWN) : is_hello(KIND_PEER_DEAF);
            (0, ROLE_LINK,      _,    _, ETHERTYPE_IPV4, true, 255, _)        : is_hello(KIND_GOOD_NEWS);
            (0, ROLE_LINK,      _,    _, _, _, _, _)                          : is(KIND_DATA);
            (0, ROLE_HOST,      _,    _, _, _, _, _)                          : is(KIND_DATA);
        }
        const default_action = is(KIND_IGNORED);
        size = 8;
    }

    apply {
        meta.common.new_checksum = false;
        meta.common.in_trouble = 0;
        meta.common.port_is_down = false;
        if (hdr.packet_out.isValid() && hdr.packet_out.inject == 0) {
            meta.common.kind = KIND_PACKET_OUT;
            tm.ucast_egress_port = (port_t) hdr.packet_out.port;
            tm.bypass_egress = 1;
        } else {
            port_role.apply();
            port_fault.apply();
            tick_port.apply();
            classify.apply();
        }
        hdr.packet_out.setInvalid();
    }
}

// In egress, for every packet but one to the controller.
control PortsOut(inout ethernet_t ethernet, in port_t port) {
    mac_t next_mac = 0;

    action set_macs(mac_t src, mac_t dst) {
        ethernet.src_addr = src;
        next_mac = dst;
    }

    table port_macs {
        key = { port : exact @name("port"); }
        actions = { set_macs; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        if (port_macs.apply().hit) {
            // A multicast frame keeps its group address.
            if (ethernet.dst_addr[40:40] == 0) {
                ethernet.dst_addr = next_mac;
            }
        }
    }
}

#endif
