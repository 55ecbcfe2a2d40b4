// Resilient MPLS Rings for Tofino. It has the tables of ../v1model/ring.p4, which is the one to read first.
#include <core.p4>
#include <tna.p4>

#include "ring/metadata.p4"

#include "common/parser.p4"
#include "common/ports.p4"
#include "common/liveness.p4"
#include "common/deparser.p4"
#include "common/egress.p4"
#include "ring/bundles.p4"
#include "ring/flow_hash.p4"
#include "ring/loop_guard.p4"
#include "ring/oam.p4"
#include "ring/parser.p4"
#include "ring/signals.p4"
#include "ring/steering.p4"

// RMR 3.5: push at the source, swap in transit, pop at the anchor.
control Labels(inout headers_t hdr, inout metadata_t meta, inout ingress_intrinsic_metadata_for_tm_t tm) {
    // An action cannot choose between the two labels, so the second waits in backup_label for the next stage.
    action push(label_t label, label_t other_label, bit<8> ttl) {
        hdr.mpls = { label, 0, 1, ttl };
        hdr.ethernet.ether_type = ETHERTYPE_MPLS;
        meta.backup_label = other_label;
        meta.job = JOB_ENTERING;
    }

    action swap(hop_t next_hop, label_t label, bit<8> hops,
                hop_t backup_hop, label_t backup_label, bit<8> backup_hops, way_t way, lsp_t lsp) {
        hdr.mpls.label = label;
        hdr.mpls.ttl = hdr.mpls.ttl - 1;
        meta.primary.next_hop = next_hop;
        meta.primary.hops = hops;
        meta.backup.next_hop = backup_hop;
        meta.backup.hops = backup_hops;
        meta.backup_label = backup_label;
        meta.way = way;
        meta.lsp = lsp;
    }

    action pop() {
        hdr.mpls.setInvalid();
        hdr.protected_mark.setInvalid();
    }

    action forward(hop_t next_hop, hop_t backup_hop) {
        meta.primary.next_hop = next_hop;
        meta.backup.next_hop = backup_hop;
        meta.job = JOB_PLAIN_IP;
    }

    action deliver(port_t port) {
        tm.ucast_egress_port = port;
    }

    table ring_anchor {
        key = { hdr.mpls.label : exact @name("label"); }
        actions = { pop; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ipv4_route {
        key = { hdr.ipv4.dst_addr : lpm @name("dst"); }
        actions = { push; forward; deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ipv6_route {
        key = { hdr.ipv6.dst_addr : lpm @name("dst"); }
        actions = { push; forward; deliver; NoAction; }
        const default_action = NoAction();
        size = 2048;
    }

    table ring_lfib {
        key = { hdr.mpls.label : exact @name("label"); }
        actions = { swap; NoAction; }
        const default_action = NoAction();
        size = MAX_LSPS;
    }

    apply {
        if (hdr.mpls.isValid()) {
            ring_anchor.apply();
        }
        if (hdr.bfd.isValid() && hdr.ipv4.dst_addr == OAM_ADDRESS && meta.common.in_role == ROLE_LINK) {
            if (hdr.mpls.isValid()) {
                meta.job = JOB_CHECK_PASSING;
            } else {
                meta.job = JOB_CHECK_BACK;
            }
        } else if (!hdr.mpls.isValid() && hdr.ipv4.isValid()) {
            ipv4_route.apply();
        } else if (!hdr.mpls.isValid() && hdr.ipv6.isValid()) {
            ipv6_route.apply();
        }
        if (!hdr.mpls.isValid() && hdr.ipv4.isValid()) {
            hdr.ethernet.ether_type = ETHERTYPE_IPV4;
        } else if (!hdr.mpls.isValid()) {
            hdr.ethernet.ether_type = ETHERTYPE_IPV6;
        } else if (meta.job == JOB_ENTERING && meta.flow_hash[0:0] == 1) {
            hdr.mpls.label = meta.backup_label;
        }
        if (hdr.mpls.isValid() && hdr.mpls.ttl[7:1] != 0) {
            ring_lfib.apply();
        }
    }
}

// RMR 3.7: protection, decided in one lookup.
control Protection(inout headers_t hdr, inout metadata_t meta,
                   inout ingress_intrinsic_metadata_for_deparser_t deparser,
                   inout ingress_intrinsic_metadata_for_tm_t tm) {
    LoopGuard() loop_guard;

    action use_primary() {
        tm.ucast_egress_port = meta.primary.port;
    }

    action backup_swap() {
        hdr.mpls.label = meta.backup_label;
        tm.ucast_egress_port = meta.backup.port;
    }

    action wrap()  { backup_swap(); }
    action steer() { backup_swap(); }

    action pass_upstream() {
        hdr.indication.reach = hdr.indication.reach + 1;
        tm.ucast_egress_port = meta.backup.port;
    }

    // A plain IP hop lowers the TTL. A table of its own for that could cost a stage.
    action route_ipv4(in port_t port) {
        hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
        meta.common.new_checksum = true;
        tm.ucast_egress_port = port;
    }

    action route_ipv6(in port_t port) {
        hdr.ipv6.hop_limit = hdr.ipv6.hop_limit - 1;
        tm.ucast_egress_port = port;
    }

    action primary_ipv4() { route_ipv4(meta.primary.port); }
    action primary_ipv6() { route_ipv6(meta.primary.port); }
    action backup_ipv4()  { route_ipv4(meta.backup.port); }
    action backup_ipv6()  { route_ipv6(meta.backup.port); }

    table decide {
        key = {
            meta.job             : ternary;
            meta.primary.is_up   : ternary;
            meta.backup.is_up    : ternary;
            meta.indicated       : ternary;
            meta.out_of_reach    : ternary;
            meta.lsp_is_broken   : ternary;
            hdr.indication.reach : ternary;
            hdr.ipv4.isValid()   : ternary;
            hdr.ipv4.ihl         : ternary;
            hdr.ipv4.ttl         : ternary;
            hdr.ipv6.hop_limit   : ternary;
        }
        actions = {
            use_primary; wrap; steer; pass_upstream; primary_ipv4; primary_ipv6; backup_ipv4; backup_ipv6; NoAction;
        }
        const entries = {
            (JOB_INDICATION_MADE,  0, 1, _, _, _, _,   _,     _, _,          _)          : pass_upstream();
            (JOB_INDICATION_MADE,  _, _, _, _, _, _,   _,     _, _,          _)          : NoAction();
            (JOB_INDICATION_HEARD, _, _, _, _, _, 255, _,     _, _,          _)          : NoAction();
            (JOB_INDICATION_HEARD, 1, 1, _, _, _, _,   _,     _, _,          _)          : pass_upstream();
            (JOB_INDICATION_HEARD, _, _, _, _, _, _,   _,     _, _,          _)          : NoAction();
            (JOB_PLAIN_IP,         _, _, _, _, _, _,   true,  5, 0 &&& 0xfe, _)          : NoAction();
            (JOB_PLAIN_IP,         1, _, _, _, _, _,   true,  5, _,          _)          : primary_ipv4();
            (JOB_PLAIN_IP,         0, 1, _, _, _, _,   true,  5, _,          _)          : backup_ipv4();
            (JOB_PLAIN_IP,         _, _, _, _, _, _,   false, _, _,          0 &&& 0xfe) : NoAction();
            (JOB_PLAIN_IP,         1, _, _, _, _, _,   false, _, _,          _)          : primary_ipv6();
            (JOB_PLAIN_IP,         0, 1, _, _, _, _,   false, _, _,          _)          : backup_ipv6();
            (_,                    0, 1, _, _, _, _,   _,     _, _,          _)          : wrap();
            (JOB_ENTERING,         1, 1, 1, 1, _, _,   _,     _, _,          _)          : steer();
            (JOB_ENTERING,         1, 1, _, _, 1, _,   _,     _, _,          _)          : steer();
            (_,                    1, _, _, _, _, _,   _,     _, _,          _)          : use_primary();
        }
        const default_action = NoAction();
        size = 15;
    }

    apply {
        switch (decide.apply().action_run) {
            wrap: { loop_guard.apply(hdr, meta, deparser); }
        }
    }
}

control RingIngress(inout headers_t hdr, inout metadata_t meta,
                    in ingress_intrinsic_metadata_t intrinsic,
                    in ingress_intrinsic_metadata_from_parser_t from_parser,
                    inout ingress_intrinsic_metadata_for_deparser_t deparser,
                    inout ingress_intrinsic_metadata_for_tm_t tm) {
    PortsIn()     ports;
    LivenessIn()  liveness;
    PortHold()    port_state;
    LivenessOut() reports;
    FlowHash()    flow_hash;
    Timers()      timers;
    Indications() indications;
    Labels()      labels;
    Steering()    steering;
    OamVerdicts() verdicts;
    Bundles()     bundles;
    OamCount()    checks;
    Protection()  protection;

    // RMR 4.2: the controller learns who is at the other end of this link.
    action report_neighbour() {
        hdr.packet_in.setValid();
        hdr.packet_in.reason = REASON_NEIGHBOUR;
        hdr.packet_in.port = 7w0 ++ meta.common.in_port;
        tm.ucast_egress_port = CPU_PORT;
    }

    apply {
        meta.job = JOB_TRANSIT;
        meta.primary.next_hop = NO_HOP;
        meta.primary.is_up = 0;
        meta.backup.next_hop = NO_HOP;
        meta.backup.is_up = 0;
        flow_hash.apply(hdr, meta);
        ports.apply(hdr, meta, tm);

        if (IS_LIVENESS(meta.common.kind)) {
            bit<32> hold;
            liveness.apply(hdr, meta, tm);
            port_state.apply(meta.common, meta.common.watched_port, hold);
            reports.apply(meta, hold, deparser);
        } else if (meta.common.kind == KIND_TIMER) {
            timers.apply(hdr, meta);
        } else if (meta.common.kind != KIND_DATA || (meta.common.in_role == ROLE_HOST && hdr.mpls.isValid())) {
            // A host may send IP, and nothing that the ring would believe.
        } else if (hdr.indication.isValid()) {
            indications.apply(hdr, meta);
        } else if (hdr.ethernet.ether_type == ETHERTYPE_LLDP && meta.common.in_role == ROLE_LINK) {
            report_neighbour();
        } else {
            labels.apply(hdr, meta, tm);
        }

        steering.apply(hdr, meta);
        verdicts.apply(hdr, meta);
        bundles.apply(meta);
        checks.apply(hdr, meta, deparser);
        protection.apply(hdr, meta, deparser, tm);
    }
}

control RingDeparser(packet_out packet, inout headers_t hdr, in metadata_t meta,
                     in ingress_intrinsic_metadata_for_deparser_t deparser) {
    CommonDeparser() common;

    apply {
        common.apply(hdr, meta, deparser);
        packet.emit(hdr);
    }
}

Pipeline(RingParser(), RingIngress(), RingDeparser(),
         PlainEgressParser(), PlainEgress(), PlainEgressDeparser()) pipe;

// Without this, metadata that a packet has not written may hold another field's bits.
@pa_auto_init_metadata
Switch(pipe) main;
