// Takes the labels that a list does not need off its top.
// A stack's valid bits share a container, which a stage can write once. So one lookup does what a row of `if`s would.
#ifndef TNA_SR_TRIM_P4
#define TNA_SR_TRIM_P4

// `a` is the top.
control Trim(inout mpls_t a, inout mpls_t b, inout mpls_t c, inout mpls_t d, inout mpls_t e, inout mpls_t f,
             inout mpls_t g) {
    action down_to_a() { a.setInvalid(); }
    action down_to_b() { down_to_a(); b.setInvalid(); }
    action down_to_c() { down_to_b(); c.setInvalid(); }
    action down_to_d() { down_to_c(); d.setInvalid(); }
    action down_to_e() { down_to_d(); e.setInvalid(); }
    action down_to_f() { down_to_e(); f.setInvalid(); }
    action down_to_g() { down_to_f(); g.setInvalid(); }

    table unused {
        key = {
            a.label : ternary;
            b.label : ternary;
            c.label : ternary;
            d.label : ternary;
            e.label : ternary;
            f.label : ternary;
            g.label : ternary;
        }
        actions = { down_to_a; down_to_b; down_to_c; down_to_d; down_to_e; down_to_f; down_to_g; NoAction; }
        const entries = {
            (_, _, _, _, _, _, IMPLICIT_NULL) : down_to_g();
            (_, _, _, _, _, IMPLICIT_NULL, _) : down_to_f();
            (_, _, _, _, IMPLICIT_NULL, _, _) : down_to_e();
            (_, _, _, IMPLICIT_NULL, _, _, _) : down_to_d();
            (_, _, IMPLICIT_NULL, _, _, _, _) : down_to_c();
            (_, IMPLICIT_NULL, _, _, _, _, _) : down_to_b();
            (IMPLICIT_NULL, _, _, _, _, _, _) : down_to_a();
        }
        const default_action = NoAction();
        size = 7;
    }

    apply {
        unused.apply();
    }
}

control TrimList(inout headers_t hdr) {
    Trim() trim;

    apply {
        if (hdr.below[6].isValid()) {
            trim.apply(hdr.below[0], hdr.below[1], hdr.below[2], hdr.below[3], hdr.below[4], hdr.below[5], hdr.below[6]);
        }
    }
}

#endif
