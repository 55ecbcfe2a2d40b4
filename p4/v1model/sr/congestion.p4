// Congestion as a cause for notifications (remote protection draft, section 5.2).
#ifndef SR_CONGESTION_P4
#define SR_CONGESTION_P4

// For each port, its longest queue since the last tick. Egress writes it; the tick reads and clears it.
register<bit<19>>(MAX_PORTS) queue_depth;

const bit<19> QUEUE_FULL = 0x7ffff;

// Runs in egress.
control WatchQueue(in standard_metadata_t std) {
    // Where the bottleneck is outside the switch, as on BMv2, its own queue stays empty.
    // A meter at the line rate then turns red when the queue out there has grown by the meter's burst.
    direct_meter<bit<2>>(MeterType.bytes) line_meter;

    bit<2> colour = V1MODEL_METER_COLOR_GREEN;

    action measure() {
        line_meter.read(colour);
    }

    table line_rate {
        key = { std.egress_port : exact @name("port"); }
        actions = { measure; NoAction; }
        const default_action = NoAction();
        meters = line_meter;
        size = MAX_PORTS;
    }

    apply {
        if (line_rate.apply().hit) {
            bit<19> deepest;
            queue_depth.read(deepest, (bit<32>) std.egress_port);
            bit<19> depth = colour == V1MODEL_METER_COLOR_RED ? QUEUE_FULL : std.enq_qdepth;
            if (depth > deepest) {
                queue_depth.write((bit<32>) std.egress_port, depth);
            }
        }
    }
}

// Runs in ingress, for a tick. It adds to the severity quickly while the queue is long, and takes it back slowly.
control Congestion(inout metadata_t meta) {
    register<bit<16>>(MAX_PORTS) congestion_level;

    bit<19> limit = 0;

    action limit_queue(bit<19> packets) {
        limit = packets;
    }

    table queue_limit {
        key = { meta.common.watched_port : exact @name("port"); }
        actions = { limit_queue; NoAction; }
        const default_action = NoAction();
        size = MAX_PORTS;
    }

    apply {
        if (queue_limit.apply().miss) {
            return;
        }
        bit<32> port = (bit<32>) meta.common.watched_port;
        bit<19> depth;
        bit<16> level;
        queue_depth.read(depth, port);
        congestion_level.read(level, port);
        if (depth <= limit) {
            level = level |-| 1;
        } else if (level < SEVERITY_FAILED) {
            level = level + 8;
        }
        queue_depth.write(port, 0);
        congestion_level.write(port, level);
        meta.severity = meta.severity + level;
    }
}

#endif
