// RMR 3.3, as in ../../v1model/ring/bundles.p4. One word holds every link's state, so that a single access to a
// single register serves both the primary and the backup, whatever their bundles hold.
#ifndef TNA_RING_BUNDLES_P4
#define TNA_RING_BUNDLES_P4

control Bundles(inout metadata_t meta) {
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

    Register<links_t, bit<1>>(1, 0) links_down;

    RegisterAction<links_t, bit<1>, links_t>(links_down) look = {
        void apply(inout links_t links, out links_t result) {
            result = links;
        }
    };

    RegisterAction<links_t, bit<1>, links_t>(links_down) set_bit = {
        void apply(inout links_t links) {
            links = links | link;
        }
    };

    RegisterAction<links_t, bit<1>, links_t>(links_down) clear_bit = {
        void apply(inout links_t links) {
            links = links & ~link;
        }
    };

    action read_links() { down = look.execute(0); }
    action link_down()  { set_bit.execute(0); }
    action link_up()    { clear_bit.execute(0); }

    table update_links {
        key = {
            meta.common.kind         : ternary;
            meta.common.port_is_down : ternary;
        }
        actions = { read_links; link_down; link_up; }
        const entries = {
            (KIND_TICK &&& KIND_TICK, true)  : link_down();
            (KIND_TICK &&& KIND_TICK, false) : link_up();
            (_, _)                           : read_links();
        }
        size = 3;
    }

    action primary_port(port_t port) {
        meta.primary.is_up = 1;
        meta.primary.port = port;
    }

    table primary_link {
        key = {
            meta.primary.next_hop : exact   @name("next_hop");
            meta.flow_hash[5:1]   : ternary @name("bucket");
            down                  : ternary @name("down");
        }
        actions = { primary_port; NoAction; }
        const default_action = NoAction();
        size = MAX_BUNDLE_ENTRIES;
    }

    action backup_port(port_t port) {
        meta.backup.is_up = 1;
        meta.backup.port = port;
    }

    table backup_link {
        key = {
            meta.backup.next_hop : exact   @name("next_hop");
            meta.flow_hash[5:1]  : ternary @name("bucket");
            down                 : ternary @name("down");
        }
        actions = { backup_port; NoAction; }
        const default_action = NoAction();
        size = MAX_BUNDLE_ENTRIES;
    }

    apply {
        link_bit.apply();
        update_links.apply();
        primary_link.apply();
        backup_link.apply();
    }
}

#endif
