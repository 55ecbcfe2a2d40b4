// Resilient MPLS Rings (draft-ietf-mpls-rmr-06, "RMR").
//
// Every switch anchors a pair of LSPs, one going each way round the ring. Each is the other's backup: when the next
// hop fails, a packet is swapped to the opposite LSP of the same anchor and goes back the way it came.
#include <core.p4>
#include <v1model.p4>

#include "ring/metadata.p4"

#include "common/checksums.p4"
#include "common/count_hop.p4"
#include "common/liveness.p4"
#include "common/ports.p4"
#include "ring/bundles.p4"
#include "ring/flow_hash.p4"
#include "ring/loop_guard.p4"
#include "ring/oam.p4"
#include "ring/parser.p4"
#include "ring/signals.p4"
#include "ring/steering.p4"

// RMR 3.5: push at the source, swap in transit, pop at the anchor.
control Labels(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    CountHop() count_hop;

    // The source pushes its own label for the LSP, so that one LFIB entry serves both new and transit traffic.
    // The two labels differ only where the policy is to balance flows over both directions.
    action push(label_t label, label_t other_label, bit<8> ttl) {
        hdr.mpls = { meta.coin == 0 ? label : other_label, 0, 1, ttl };
        hdr.ethernet.ether_type = ETHERTYPE_MPLS;
        meta.entering = true;
    }

    // RMR 3.6: the entry holds its backup too, so a failure needs no table to change.
    action swap(hop_t next_hop, label_t label, bit<8> hops,
                hop_t backup_hop, label_t backup_label, bit<8> backup_hops, way_t way, lsp_t lsp) {
        hdr.mpls.label = label;
        hdr.mpls.ttl = hdr.mpls.ttl - 1;
        meta.primary = { next_hop, hops, false, 0 };
        meta.backup = { backup_hop, backup_hops, false, 0 };
        meta.backup_label = backup_label;
        meta.way = way;
        meta.lsp = lsp;
    }

    action pop() {
        hdr.mpls.setInvalid();
        hdr.protected_mark.setInvalid();
        hdr.ethernet.ether_type = hdr.ipv4.isValid() ? ETHERTYPE_IPV4 : ETHERTYPE_IPV6;
    }

    // Outside the rings, a packet goes as plain IP.
    action forward(hop_t next_hop, hop_t backup_hop) {
        meta.primary.next_hop = next_hop;
        meta.backup.next_hop = backup_hop;
    }

    // RMR 7.2: if the link fails, the packet goes round it under a label. So a hub sends it on to another hub's exit.
    action forward_or_detour(hop_t next_hop, hop_t backup_hop, label_t label) {
        forward(next_hop, backup_hop);
        meta.backup_label = label;
        meta.has_detour = true;
    }

    action deliver(port_t port) {
        std.egress_spec = port;
    }

    table ring_anchor {
        key = { hdr.mpls.label : exact @name("label"); }
        actions = { pop; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ipv4_route {
        key = { hdr.ipv4.dst_addr : lpm @name("dst"); }
        actions = { push; forward; forward_or_detour; deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ipv6_route {
        key = { hdr.ipv6.dst_addr : lpm @name("dst"); }
        actions = { push; forward; forward_or_detour; deliver; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES;
    }

    table ring_lfib {
        key = { hdr.mpls.label : exact @name("label"); }
        actions = { swap; NoAction; }
        const default_action = NoAction();
        size = MAX_LSPS;
    }

    // In this order, a switch on two rings takes a packet off one and puts it on the other in a single pass.
    apply {
        if (hdr.mpls.isValid()) {
            ring_anchor.apply();
        }
        if (hdr.ethernet.ether_type == ETHERTYPE_IPV4) {
            ipv4_route.apply();
        } else if (hdr.ethernet.ether_type == ETHERTYPE_IPV6) {
            ipv6_route.apply();
        }
        if (hdr.mpls.isValid() && hdr.mpls.ttl > 1) {
            ring_lfib.apply();
        } else if (meta.primary.next_hop != NO_HOP) {
            count_hop.apply(hdr);
        }
    }
}

// RMR 3.7: protection. At the switch that sees the failure this is the wrap; at a source that was told, the steer.
control Protection(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    LoopGuard() loop_guard;

    action backup_swap() {
        hdr.mpls.label = meta.backup_label;
        std.egress_spec = meta.backup.port;
    }

    action start_detour() {
        hdr.mpls = { meta.backup_label, 0, 1, 255 };
        hdr.ethernet.ether_type = ETHERTYPE_MPLS;
    }

    apply {
        if (meta.primary.is_up) {
            std.egress_spec = meta.primary.port;
        }
        if (meta.backup.is_up && (!meta.primary.is_up || meta.steered)) {
            backup_swap();
            if (meta.has_detour) {
                start_detour();
            } else if (hdr.mpls.isValid() && !meta.primary.is_up) {
                loop_guard.apply(hdr, meta, std);
            }
        }
    }
}

control RingIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsIn()    ports;
    Liveness()   liveness;
    FlowHash()   flow_hash;
    Signals()    signals;
    Labels()     labels;
    Bundles()    bundles;
    Steering()   steering;
    Oam()        oam;
    Protection() protection;

    apply {
        ports.apply(hdr, meta, std);
        port_t no_port = std.egress_spec;
        liveness.apply(hdr, meta, std);
        if (!meta.common.is_liveness) {
            signals.apply(hdr, meta, std);
            if (meta.common.in_role != ROLE_GENERATOR && !hdr.indication.isValid()) {
                flow_hash.apply(hdr, meta);
                labels.apply(hdr, meta, std);
            }
        }
        bundles.apply(meta);
        if (!meta.common.is_liveness) {
            steering.apply(hdr, meta, std);
            oam.apply(hdr, meta);
            protection.apply(hdr, meta, std);

            // Out of ways, or stopped by the loop guard: if a link is only waiting to be restored, it is needed now.
            bool had_route = hdr.mpls.isValid() || meta.primary.next_hop != NO_HOP;
            if (std.egress_spec == no_port && had_route && !hdr.bfd.isValid()) {
                note_drop();
            }
        }
    }
}

control RingEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    PortsOut() ports;

    apply {
        ports.apply(hdr, meta, std);
    }
}

control RingDeparser(packet_out packet, in headers_t hdr) {
    apply {
        packet.emit(hdr);
    }
}

V1Switch(RingParser(), VerifyNothing(), RingIngress(), RingEgress(), UpdateIpv4Checksum(), RingDeparser()) main;
