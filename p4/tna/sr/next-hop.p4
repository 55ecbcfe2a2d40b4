// From the active label to a primary path and its backup.
#ifndef TNA_SR_NEXT_HOP_P4
#define TNA_SR_NEXT_HOP_P4

control NextHop(inout headers_t hdr, inout metadata_t meta) {
    // The TTL is counted here, in a stage that writes nothing else to the label's word.
    action forward(label_t index, next_hop_t next_hop) {
        meta.sid_index = index;
        meta.route.next_hop = next_hop;
        hdr.mpls.ttl = hdr.mpls.ttl - 1;
    }

    action balance(label_t index, next_hop_t group) {
        forward(index, group);
        meta.route.is_group = true;
    }

    table lfib {
        key = { hdr.mpls.label : exact @name("label"); }
        actions = { forward; balance; NoAction; }
        const default_action = NoAction();
        size = MAX_ROUTES + MAX_PORTS;
    }

    action choose(next_hop_t member) {
        meta.route.next_hop = member;
    }

    table ecmp {
        key = {
            meta.route.next_hop : exact @name("group");
            meta.flow_hash[5:0] : exact @name("bucket");
        }
        actions = { choose; NoAction; }
        const default_action = NoAction();
        size = MAX_BUCKETS;
    }

    action use(port_t port, path_t primary, path_t backup, port_t slot) {
        meta.common.watched_port = port;
        meta.route.path = primary;
        meta.route.backup = backup;
        meta.notice.op = NOTICE_READ;
        meta.notice.slot = slot;
    }

    table next_hop {
        key = { meta.route.next_hop : exact @name("id"); }
        actions = { use; NoAction; }
        const default_action = NoAction();
        size = MAX_NEXT_HOPS;
    }

    apply {
        // The gravest notice that would leave this flow where it is.
        meta.notice.operand = 8w0 ++ meta.flow_hash[15:8] ++ 16w0xffff;
        if (hdr.mpls.ttl > 1) {
            lfib.apply();
        }
        if (meta.route.is_group) {
            ecmp.apply();
        }
        next_hop.apply();
    }
}

// Remote protection (draft section 5), for a packet whose slot holds a notice that is grave enough to move it.
control RemoteRepair(inout metadata_t meta) {
    // Should the new path's own port be down, the old one still leads to a switch that can repair.
    action divert(port_t port, path_t path) {
        meta.route.backup = meta.route.path;
        meta.common.watched_port = port;
        meta.route.path = path;
    }

    table remote_repair {
        key = {
            meta.route.next_hop      : exact @name("next_hop");
            meta.notice.result[15:0] : exact @name("resource");
        }
        actions = { divert; NoAction; }
        const default_action = NoAction();
        size = MAX_BUCKETS;
    }

    apply {
        remote_repair.apply();
    }
}

#endif
