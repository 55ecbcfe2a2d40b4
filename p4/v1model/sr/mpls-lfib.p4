// Looks up the active label (RFC 8660). The switch before a segment's end pops its label, so one look-up is enough.
#ifndef SR_MPLS_LFIB_P4
#define SR_MPLS_LFIB_P4

control Lfib(in headers_t hdr, inout metadata_t meta) {
    action forward(label_t index, next_hop_t next_hop) {
        meta.sid_index = index;
        meta.route.next_hop = next_hop;
    }

    action balance(label_t index, next_hop_t group) {
        forward(index, group);
        meta.route.is_group = true;
    }

    // Node segments and this switch's own adjacency segments. An adjacency's index is its neighbour's, so that
    // its repair can finish as a node segment to that neighbour (RFC 9855 section 6.2).
    table lfib {
        key = { hdr.mpls.label : exact @name("label"); }
        actions = { forward; balance; NoAction; }
        const default_action = NoAction();
        size = MAX_NODES + MAX_PORTS;
    }

    apply {
        meta.repairs = hdr.mpls.tc;
        if (hdr.mpls.ttl <= 1 || lfib.apply().miss) {
            exit;
        }
    }
}

#endif
