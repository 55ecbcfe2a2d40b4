// Takes the labels that an explicit list does not need off its top.
#ifndef SR_TRIM_P4
#define SR_TRIM_P4

control TrimList(inout headers_t hdr) {
    apply {
        if (hdr.below[6].isValid()) {
            if (hdr.below[0].label == IMPLICIT_NULL) { hdr.below[0].setInvalid(); }
            if (hdr.below[1].label == IMPLICIT_NULL) { hdr.below[1].setInvalid(); }
            if (hdr.below[2].label == IMPLICIT_NULL) { hdr.below[2].setInvalid(); }
            if (hdr.below[3].label == IMPLICIT_NULL) { hdr.below[3].setInvalid(); }
            if (hdr.below[4].label == IMPLICIT_NULL) { hdr.below[4].setInvalid(); }
            if (hdr.below[5].label == IMPLICIT_NULL) { hdr.below[5].setInvalid(); }
        }
    }
}

#endif
