// Egress sets the MAC addresses, and turns the replicas of a tick into a hello and notifications.
#ifndef TNA_SR_EGRESS_P4
#define TNA_SR_EGRESS_P4

struct egress_headers_t {
    bridged_notice_t bridged;
    ethernet_t       ethernet;
    ipv4_t           ipv4;
    udp_t            udp;
    generator_t      generator;
    bfd_t            bfd;
    notification_t   notification;
}

struct egress_metadata_t { }

parser SrEgressParser(packet_in packet, out egress_headers_t hdr, out egress_metadata_t meta,
                      out egress_intrinsic_metadata_t intrinsic) {
    state start {
        packet.extract(intrinsic);
        transition select(intrinsic.egress_port) {
            CPU_PORT: accept;
            default:  check_replica;
        }
    }

    state check_replica {
        transition select(intrinsic.egress_rid) {
            RID_HELLO:        parse_tick;
            RID_NOTIFICATION: parse_tick;
            default:          parse_ethernet;
        }
    }

    state parse_ethernet {
        packet.extract(hdr.ethernet);
        transition accept;
    }

    state parse_tick {
        packet.extract(hdr.bridged);
        packet.extract(hdr.ethernet);
        packet.extract(hdr.ipv4);
        packet.extract(hdr.udp);
        transition select(hdr.udp.dst_port) {
            UDP_PORT_BFD: parse_bfd;
            default:      parse_generator;
        }
    }

    state parse_bfd {
        packet.extract(hdr.bfd);
        transition accept;
    }

    state parse_generator {
        packet.extract(hdr.generator);
        transition accept;
    }
}

control SrEgress(inout egress_headers_t hdr, inout egress_metadata_t meta,
                 in egress_intrinsic_metadata_t intrinsic,
                 in egress_intrinsic_metadata_from_parser_t from_parser,
                 inout egress_intrinsic_metadata_for_deparser_t deparser,
                 inout egress_intrinsic_metadata_for_output_port_t output) {
    PortsOut() ports;

    action make_notification() {
        hdr.generator.setInvalid();
        hdr.bfd.setInvalid();
        hdr.ethernet.dst_addr = NOTIFICATION_MAC;
        hdr.ipv4 = { 4, 5, 0xc0, 32, 0, 0, 0, 255, PROTO_UDP, 0, hdr.bridged.notifier, NOTIFICATION_GROUP };
        hdr.udp  = { UDP_PORT_NOTIFICATION, UDP_PORT_NOTIFICATION, 12, 0 };
        hdr.notification = { hdr.bridged.severity, hdr.bridged.resource };
    }

    apply {
        if (intrinsic.egress_rid == RID_NOTIFICATION) {
            make_notification();
        } else if (hdr.generator.isValid()) {
            deparser.drop_ctl = 1;   // this port sends no hellos
        }
        if (hdr.ethernet.isValid()) {
            ports.apply(hdr.ethernet, intrinsic.egress_port);
        }
        hdr.bridged.setInvalid();
    }
}

control SrEgressDeparser(packet_out packet, inout egress_headers_t hdr, in egress_metadata_t meta,
                         in egress_intrinsic_metadata_for_deparser_t deparser) {
    Checksum() ipv4_checksum;

    apply {
        hdr.ipv4.checksum = ipv4_checksum.update(
            { hdr.ipv4.version, hdr.ipv4.ihl, hdr.ipv4.diffserv, hdr.ipv4.total_len, hdr.ipv4.identification,
              hdr.ipv4.flags, hdr.ipv4.frag_offset, hdr.ipv4.ttl, hdr.ipv4.protocol,
              hdr.ipv4.src_addr, hdr.ipv4.dst_addr });
        packet.emit(hdr);
    }
}

#endif
