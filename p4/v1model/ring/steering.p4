// RMR 3.7: tells the switches upstream of a failure, so that sources stop sending traffic to it and back.
//
// A timer offers each switch an indication for each direction, and the switch sends it only if its next hop that way
// is down. So a lost one is soon repeated, and when they stop coming the sources go back.
#ifndef RING_STEERING_P4
#define RING_STEERING_P4

control Steering(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    register<bit<8>>(MAX_WAYS) indication_life;
    register<bit<8>>(MAX_WAYS) indicated_reach;

    apply {
        bit<32> way = (bit<32>) meta.way;
        bit<8>  life;

        if (hdr.indication.isValid()) {
            bool pass_on;
            if (meta.common.in_role == ROLE_GENERATOR) {
                indication_life.read(life, way);
                indication_life.write(way, life |-| 1);
                pass_on = !meta.primary.is_up;
            } else {
                indication_life.write(way, INDICATION_LIFETIME);
                indicated_reach.write(way, hdr.indication.reach);
                pass_on = meta.primary.is_up && hdr.indication.reach != 255;
            }
            if (pass_on && meta.backup.is_up) {
                hdr.indication.reach = hdr.indication.reach + 1;
                std.egress_spec = meta.backup.port;
            }
            exit;
        }

        if (meta.entering) {
            bit<8> reach;
            indication_life.read(life, way);
            indicated_reach.read(reach, way);
            // An LSP whose anchor comes before the failure is left alone.
            meta.steered = life != 0 && meta.primary.hops > reach;
        }
    }
}

#endif
