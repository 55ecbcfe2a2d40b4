// Parser states from the IP header on. Every segment-routing parser includes them.

state parse_ipv4 {
    packet.extract(hdr.ipv4);
    transition select(hdr.ipv4.ihl, hdr.ipv4.frag_offset, hdr.ipv4.protocol) {
        (5, 0, PROTO_UDP): parse_udp;
        (5, 0, PROTO_TCP): read_ports;
        default:           no_ports;
    }
}

state parse_ipv6 {
    packet.extract(hdr.ipv6);
    transition select(hdr.ipv6.next_header) {
        PROTO_UDP: read_ports;
        PROTO_TCP: read_ports;
        default:   no_ports;
    }
}

state no_ports {
    meta.src_port = 0;
    meta.dst_port = 0;
    transition accept;
}

state read_ports {
    bit<32> ports = packet.lookahead<bit<32>>();
    meta.src_port = ports[31:16];
    meta.dst_port = ports[15:0];
    transition accept;
}

state parse_udp {
    packet.extract(hdr.udp);
    meta.src_port = hdr.udp.src_port;
    meta.dst_port = hdr.udp.dst_port;
    transition select(hdr.udp.dst_port, hdr.udp.len) {
        (UDP_PORT_GENERATOR, 14):    parse_generator;
        (UDP_PORT_BFD, 32):          parse_bfd;
        (UDP_PORT_NOTIFICATION, 12): parse_notification;
        default:                     accept;
    }
}

state parse_generator {
    packet.extract(hdr.generator);
    transition accept;
}

state parse_bfd {
    packet.extract(hdr.bfd);
    transition accept;
}

state parse_notification {
    packet.extract(hdr.notification);
    transition accept;
}
