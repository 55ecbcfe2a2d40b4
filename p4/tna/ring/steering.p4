// RMR 3.7: what a switch remembers of indications, as in ../../v1model/ring/steering.p4. Protection passes them on.
#ifndef TNA_RING_STEERING_P4
#define TNA_RING_STEERING_P4

control Steering(in headers_t hdr, inout metadata_t meta) {
    Register<bit<8>, way_t>(MAX_WAYS, 0) indication_life;

    RegisterAction<bit<8>, way_t, bit<1>>(indication_life) is_alive = {
        void apply(inout bit<8> life, out bit<1> alive) {
            alive = 0;
            if (life != 0) {
                alive = 1;
            }
        }
    };

    RegisterAction<bit<8>, way_t, bit<1>>(indication_life) grow_older = {
        void apply(inout bit<8> life) {
            if (life != 0) {
                life = life - 1;
            }
        }
    };

    RegisterAction<bit<8>, way_t, bit<1>>(indication_life) start_again = {
        void apply(inout bit<8> life) {
            life = INDICATION_LIFETIME;
        }
    };

    action read_life()    { meta.indicated = is_alive.execute(meta.way); }
    action shorten_life() { grow_older.execute(meta.way); }
    action renew_life()   { start_again.execute(meta.way); }

    table update_life {
        key = { meta.job : exact; }
        actions = { read_life; shorten_life; renew_life; NoAction; }
        const entries = {
            JOB_ENTERING         : read_life();
            JOB_INDICATION_MADE  : shorten_life();
            JOB_INDICATION_HEARD : renew_life();
        }
        const default_action = NoAction();
        size = 4;
    }

    Register<bit<8>, way_t>(MAX_WAYS, 0) indicated_reach;

    RegisterAction<bit<8>, way_t, bit<1>>(indicated_reach) is_beyond = {
        void apply(inout bit<8> reach, out bit<1> beyond) {
            beyond = 0;
            if (reach < meta.primary.hops) {
                beyond = 1;
            }
        }
    };

    RegisterAction<bit<8>, way_t, bit<1>>(indicated_reach) remember = {
        void apply(inout bit<8> reach) {
            reach = hdr.indication.reach;
        }
    };

    action read_reach()  { meta.out_of_reach = is_beyond.execute(meta.way); }
    action write_reach() { remember.execute(meta.way); }

    table update_reach {
        key = { meta.job : exact; }
        actions = { read_reach; write_reach; NoAction; }
        const entries = {
            JOB_ENTERING         : read_reach();
            JOB_INDICATION_HEARD : write_reach();
        }
        const default_action = NoAction();
        size = 4;
    }

    apply {
        update_life.apply();
        update_reach.apply();
    }
}

#endif
