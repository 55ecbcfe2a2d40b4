// The first switch gives a host's packet its labels (RFC 8660 section 2.10.1).
// The top one is this switch's own name for the first segment, so the packet goes on as if it had come with it.
#ifndef SHARED_SR_MPLS_PUSH_P4
#define SHARED_SR_MPLS_PUSH_P4

control PushLabels(inout headers_t hdr, in metadata_t meta) {
    action push(label_t label) {
        hdr.mpls = { label, 0, 1, 255 };
        hdr.ethernet.ether_type = ETHERTYPE_MPLS;
    }

    // label1 is the bottom of the stack. Labels that a list does not need are IMPLICIT_NULL.
    action push_list(label_t label, label_t label1, label_t label2, label_t label3,
                     label_t label4, label_t label5, label_t label6, label_t label7) {
        push(label);
        hdr.mpls.bos = 0;
        hdr.below[0] = { label7, 0, 0, 255 };
        hdr.below[1] = { label6, 0, 0, 255 };
        hdr.below[2] = { label5, 0, 0, 255 };
        hdr.below[3] = { label4, 0, 0, 255 };
        hdr.below[4] = { label3, 0, 0, 255 };
        hdr.below[5] = { label2, 0, 0, 255 };
        hdr.below[6] = { label1, 0, 1, 255 };
    }

    // A flow with an explicit segment list has a policy. Any other follows its route: one node segment.
    table ipv4_policy {
        key = {
            hdr.ipv4.src_addr : exact @name("src");
            hdr.ipv4.dst_addr : exact @name("dst");
            meta.src_port     : exact @name("src_port");
            meta.dst_port     : exact @name("dst_port");
        }
        actions = { push; push_list; NoAction; }
        const default_action = NoAction();
        size = MAX_POLICIES;
    }

    table ipv4_route {
        key = { hdr.ipv4.dst_addr : lpm @name("dst"); }
        actions = { push; NoAction; }
        const default_action = NoAction();
        size = MAX_ROUTES;
    }

    table ipv6_policy {
        key = {
            hdr.ipv6.src_addr : exact @name("src");
            hdr.ipv6.dst_addr : exact @name("dst");
            meta.src_port     : exact @name("src_port");
            meta.dst_port     : exact @name("dst_port");
        }
        actions = { push; push_list; NoAction; }
        const default_action = NoAction();
        size = MAX_POLICIES;
    }

    table ipv6_route {
        key = { hdr.ipv6.dst_addr : lpm @name("dst"); }
        actions = { push; NoAction; }
        const default_action = NoAction();
        size = MAX_ROUTES;
    }

    TrimList() trim_list;   // each architecture has its own

    apply {
        if (hdr.ipv4.isValid()) {
            if (ipv4_policy.apply().miss) {
                ipv4_route.apply();
            }
        } else if (hdr.ipv6.isValid()) {
            if (ipv6_policy.apply().miss) {
                ipv6_route.apply();
            }
        }
        trim_list.apply(hdr);
    }
}

#endif
