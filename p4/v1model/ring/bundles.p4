// RMR 3.3: the parallel links to a neighbour are one ring link, which is up until its last member fails.
//
// One word says which of the switch's links are down. Each entry below matches one link's bit of it, in an order of
// preference that differs from bucket to bucket, so a single lookup finds a flow's best live link.
#ifndef RING_BUNDLES_P4
#define RING_BUNDLES_P4

control Bundles(inout metadata_t meta) {
    register<links_t>(1) links_down;

    links_t down = 0;
    links_t link = 0;

    action set_link_bit(links_t mask) {
        link = mask;
    }

    table link_bit {
        key = { meta.common.watched_port : exact @name("port"); }
        actions = { set_link_bit; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    action primary_port(port_t port) {
        meta.primary.is_up = true;
        meta.primary.port = port;
    }

    table primary_link {
        key = {
            meta.primary.next_hop : exact   @name("next_hop");
            meta.bucket           : ternary @name("bucket");
            down                  : ternary @name("down");
        }
        actions = { primary_port; NoAction; }
        const default_action = NoAction();
        size = MAX_BUNDLE_ENTRIES;
    }

    action backup_port(port_t port) {
        meta.backup.is_up = true;
        meta.backup.port = port;
    }

    table backup_link {
        key = {
            meta.backup.next_hop : exact   @name("next_hop");
            meta.bucket          : ternary @name("bucket");
            down                 : ternary @name("down");
        }
        actions = { backup_port; NoAction; }
        const default_action = NoAction();
        size = MAX_BUNDLE_ENTRIES;
    }

    apply {
        links_down.read(down, 0);
        if (!meta.common.is_liveness) {
            primary_link.apply();
            backup_link.apply();
        } else if (meta.common.port_changed) {
            link_bit.apply();
            links_down.write(0, meta.common.port_is_down ? down | link : down & ~link);
        }
    }
}

#endif
