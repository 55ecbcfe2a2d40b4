// What the multicast controls keep about a packet. A program's metadata_t has `feed` and `is_pim`.
#ifndef MOFRR_FEED_P4
#define MOFRR_FEED_P4

#include "../../shared/mofrr.p4"

// The feed that a packet came by, at a merge point.
struct feed_t {
    bool     merges;
    merge_t  merge;
    bool     is_secondary;
    bool     selected;
    copies_t if_selected;   // the receivers, and the switches downstream
    copies_t otherwise;     // neighbours that get the primary feed whatever is selected
}

#endif
