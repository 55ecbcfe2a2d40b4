// Multicast-only fast reroute for Tofino. It has the tables of ../v1model/mofrr.p4, which is the one to read first.
#include <core.p4>
#include <tna.p4>

#include "mofrr/metadata.p4"

#include "common/parser.p4"
#include "common/ports.p4"
#include "common/liveness.p4"
#include "common/deparser.p4"
#include "common/egress.p4"

#include "mofrr/parser.p4"
#include "mofrr/channels.p4"
#include "mofrr/first_copy.p4"
#include "mofrr/selector.p4"
#include "mofrr/unicast.p4"

control MofrrIngress(inout headers_t hdr, inout metadata_t meta,
                     in ingress_intrinsic_metadata_t intrinsic,
                     in ingress_intrinsic_metadata_from_parser_t from_parser,
                     inout ingress_intrinsic_metadata_for_deparser_t deparser,
                     inout ingress_intrinsic_metadata_for_tm_t tm) {
    PortsIn()     ports;
    LivenessIn()  liveness;
    PortHold()    primary_link;
    PortHold()    secondary_link;
    LivenessOut() reports;
    Channels()    channels;
    MergePoints() merge_points;
    Selector()    feed_selector;
    Windows()     windows;
    FirstCopy()   first_copy;
    Unicast()     unicast;

    // The controller speaks PIM for the switch.
    action to_controller() {
        hdr.packet_in = { REASON_PIM, (bit<16>) meta.common.in_port };
        tm.ucast_egress_port = CPU_PORT;
    }

    action route_ipv4() {
        hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
        meta.common.new_checksum = true;
    }

    action route_ipv6() {
        hdr.ipv6.hop_limit = hdr.ipv6.hop_limit - 1;
    }

    action discard() { }

    table triage {
        key = {
            meta.common.in_role  : ternary;
            hdr.ipv4.isValid()   : ternary;
            hdr.ipv4.ihl         : ternary;
            hdr.ipv4.protocol    : ternary;
            hdr.ipv4.ttl         : ternary;
            hdr.ipv6.isValid()   : ternary;
            hdr.ipv6.next_header : ternary;
            hdr.ipv6.hop_limit   : ternary;
        }
        actions = { to_controller; route_ipv4; route_ipv6; discard; }
        const entries = {
            (ROLE_LINK, true, _, PROTO_PIM, _,          _,    _,         _)          : to_controller();
            (ROLE_LINK, _,    _, _,         _,          true, PROTO_PIM, _)          : to_controller();
            (_,         true, _, _,         0 &&& 0xfe, _,    _,         _)          : discard();
            (_,         _,    _, _,         _,          true, _,         0 &&& 0xfe) : discard();
            (_,         true, 5, _,         _,          _,    _,         _)          : route_ipv4();
            (_,         _,    _, _,         _,          true, _,         _)          : route_ipv6();
        }
        const default_action = discard();
        size = 6;
    }

    apply {
        meta.feed.merges = false;
        meta.selection.method = SELECT_NOTHING;
        meta.selection.other_is_silent = 0;
        meta.filter.applies = false;
        ports.apply(hdr, meta, tm);

        if (IS_LIVENESS(meta.common.kind)) {
            liveness.apply(hdr, meta, tm);
            meta.selection.primary_port = meta.common.watched_port;
            meta.selection.secondary_port = meta.common.watched_port;
        } else if (meta.common.kind == KIND_DATA) {
            switch (triage.apply().action_run) {
                route_ipv4:
                route_ipv6: {
                    if (hdr.ethernet.dst_addr[40:40] == 0) {
                        unicast.apply(hdr, tm);
                    } else {
                        channels.apply(hdr, meta, tm);
                    }
                }
            }
            if (meta.feed.merges) {
                merge_points.apply(meta.feed, meta.selection);
                windows.apply(hdr, meta.feed, meta.filter);
            }
        }

        // A packet reads each register once, so there are two copies of every port's state, and ticks update both.
        primary_link.apply(meta.common, meta.selection.primary_port, meta.selection.primary_ticks);
        secondary_link.apply(meta.common, meta.selection.secondary_port, meta.selection.secondary_ticks);

        if (IS_LIVENESS(meta.common.kind)) {
            reports.apply(meta, meta.selection.primary_ticks, deparser);
        } else if (meta.feed.merges) {
            feed_selector.apply(meta, deparser);
            first_copy.apply(meta.filter, meta.feed);
            if (meta.feed.rejected == 0) {
                tm.mcast_grp_a = meta.feed.if_selected;
            } else {
                tm.mcast_grp_a = meta.feed.otherwise;
            }
        }
    }
}

control MofrrDeparser(packet_out packet, inout headers_t hdr, in metadata_t meta,
                      in ingress_intrinsic_metadata_for_deparser_t deparser) {
    CommonDeparser() common;

    apply {
        common.apply(hdr, meta, deparser);
        packet.emit(hdr);
    }
}

Pipeline(MofrrParser(), MofrrIngress(), MofrrDeparser(),
         PlainEgressParser(), PlainEgress(), PlainEgressDeparser()) pipe;

// Without this, metadata that a packet has not written may hold another field's bits.
@pa_auto_init_metadata
Switch(pipe) main;
