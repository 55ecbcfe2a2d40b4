// Fast reroute: chooses among paths that were all installed before anything failed.
#ifndef SR_PROTECTION_P4
#define SR_PROTECTION_P4

control Protection(inout metadata_t meta) {
    AlarmIfBroken()  second_failure;
    CheckDiversion() check;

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
        meta.route.port   = port;
        meta.route.path   = primary;
        meta.route.backup = backup;
        meta.route.slot   = slot;
    }

    // Each member of an ECMP group has its own backup: the other members may share the failed resource.
    table next_hop {
        key = { meta.route.next_hop : exact @name("id"); }
        actions = { use; NoAction; }
        const default_action = NoAction();
        size = MAX_NEXT_HOPS;
    }

    bit<32>    notice       = 0;
    port_t     remote_port  = 0;
    path_t     remote_path  = 0;
    resource_t remote_about = 0;
    link_set_t remote_links = 0;

    // The path goes round the resource `about`, by `links`.
    action divert(port_t port, path_t path, resource_t about, link_set_t links) {
        remote_port  = port;
        remote_path  = path;
        remote_about = about;
        remote_links = links;
    }

    table remote_repair {
        key = {
            meta.route.next_hop : exact @name("next_hop");
            notice[15:0]        : exact @name("resource");
        }
        actions = { divert; NoAction; }
        const default_action = NoAction();
        size = MAX_BUCKETS;
    }

    apply {
        if (meta.route.is_group) {
            ecmp.apply();
        }
        next_hop.apply();
        if (meta.repairs != 0) {
            second_failure.apply(meta.route.port);
        }
        if (meta.repairs >= MAX_REPAIRS) {
            return;
        }

        // Remote protection (draft section 5): a switch further on has told of trouble. Every switch ranks flows
        // alike, so two repair points in a row divert the same flows, not a share of each other's rest.
        // A packet that has been repaired is on its way round a failure, and a diversion might lead it back there.
        notices.read(notice, (bit<32>) meta.route.slot);
        if (meta.repairs == 0 && (bit<16>) meta.flow_hash[15:8] < notice[31:16] && remote_repair.apply().hit) {
            bool is_sound;
            check.apply(remote_port, remote_about, remote_links, is_sound);
            if (is_sound) {
                meta.route.path = remote_path;
                return;
            }
        }

        // Local protection (RFC 9855): this switch's own link is down.
        bit<32> hold;
        port_hold.read(hold, (bit<32>) meta.route.port);
        if (hold != 0) {
            meta.route.path = meta.route.backup;
        }
    }
}

#endif
