// The v1model architecture, BMv2's simple_switch, as the embedded compiler declares it.
#ifndef _V1_MODEL_P4_
#define _V1_MODEL_P4_

#include "core.p4"

// Define this as 20200408 before the #include to choose the index type of counters, meters and registers.
#ifndef V1MODEL_VERSION
#define V1MODEL_VERSION 20180101
#endif
const bit<32> __v1model_version = V1MODEL_VERSION;

match_kind {
    range,      // Between two bounds, both included.
    optional,   // One value, or any.
    selector    // Not matched: hashed by the table's action_selector to choose a member of a group.
}

// ---- The pipeline

#if V1MODEL_VERSION >= 20200408
typedef bit<9> PortId_t;
#endif

@metadata @name("standard_metadata")
struct standard_metadata_t {
    bit<9>  ingress_port;
    bit<9>  egress_spec;                // Ingress sets it to choose the output port.
    bit<9>  egress_port;                // Egress reads it to learn the output port.
    bit<32> instance_type;              // 0 new, 1 and 2 ingress and egress clone, 4 recirculated, 5 replica, 6 resubmitted.
    bit<32> packet_length;              // In bytes.
    bit<32> enq_timestamp;              // Times are in microseconds, and queue depths in packets.
    bit<19> enq_qdepth;
    bit<32> deq_timedelta;
    bit<19> deq_qdepth;
    bit<48> ingress_global_timestamp;
    bit<48> egress_global_timestamp;
    bit<16> mcast_grp;                  // Ingress sets it, to other than 0, to replicate the packet.
    bit<16> egress_rid;                 // Which replica this is.
    bit<1>  checksum_error;             // A verify_checksum failed.
    error   parser_error;               // A rejected packet still enters ingress, with the reason here.
    bit<3>  priority;
}

// The six blocks, in the order that a packet meets them. H holds the program's headers, and M its metadata.
parser Parser<H, M>(packet_in b, out H parsedHdr, inout M meta, inout standard_metadata_t standard_metadata);
control VerifyChecksum<H, M>(inout H hdr, inout M meta);
control Ingress<H, M>(inout H hdr, inout M meta, inout standard_metadata_t standard_metadata);
control Egress<H, M>(inout H hdr, inout M meta, inout standard_metadata_t standard_metadata);
control ComputeChecksum<H, M>(inout H hdr, inout M meta);
control Deparser<H>(packet_out b, in H hdr);

package V1Switch<H, M>(Parser<H, M> p, VerifyChecksum<H, M> vr, Ingress<H, M> ig, Egress<H, M> eg,
                       ComputeChecksum<H, M> ck, Deparser<H> dep);

// ---- Where a packet goes. Each of these takes effect when ingress or egress ends.

// Sets egress_spec to the drop port and clears mcast_grp. A later assignment can undo it.
extern void mark_to_drop(inout standard_metadata_t standard_metadata);

enum CloneType { I2E, E2E }

// Sends a copy to egress, on the ports that the control plane gave the session.
extern void clone(in CloneType type, in bit<32> session);

// These three keep the user metadata fields that are marked @field_list(index), and clear the rest.
extern void clone_preserving_field_list(in CloneType type, in bit<32> session, bit<8> index);
extern void resubmit_preserving_field_list(bit<8> index);       // Parses the packet again as it arrived.
extern void recirculate_preserving_field_list(bit<8> index);    // Parses it again as it was deparsed.

// Sends no more than `length` bytes of the packet.
extern void truncate(in bit<32> length);

// Sends `data` to the control plane. `receiver` is ignored.
extern void digest<T>(in bit<32> receiver, in T data);

// ---- State that outlives a packet

enum CounterType { packets, bytes, packets_and_bytes }
enum MeterType { packets, bytes }

#define V1MODEL_METER_COLOR_GREEN  0
#define V1MODEL_METER_COLOR_YELLOW 1
#define V1MODEL_METER_COLOR_RED    2

#if V1MODEL_VERSION >= 20200408
extern register<T, I> {
    register(bit<32> size);
    void read(out T result, in I index);
    void write(in I index, in T value);
}

extern counter<I> {
    counter(bit<32> size, CounterType type);
    void count(in I index);
}

extern meter<I> {
    meter(bit<32> size, MeterType type);
    void execute_meter<T>(in I index, out T result);
}
#else
extern register<T> {
    register(bit<32> size);
    void read(out T result, in bit<32> index);
    void write(in bit<32> index, in T value);
}

extern counter {
    counter(bit<32> size, CounterType type);
    void count(in bit<32> index);
}

extern meter {
    meter(bit<32> size, MeterType type);
    void execute_meter<T>(in bit<32> index, out T result);
}
#endif

// A cell for each entry of the table that names it in `counters =`. Hits are counted even without a call of count.
extern direct_counter {
    direct_counter(CounterType type);
    void count();
}

// A cell for each entry of the table that names it in `meters =`.
extern direct_meter<T> {
    direct_meter(MeterType type);
    void read(out T result);
}

// ---- Hashes and checksums

enum HashAlgorithm { crc32, crc32_custom, crc16, crc16_custom, random, identity, csum16, xor16 }

// result = base + (the hash of data) % max, or just base when max is 0.
extern void hash<O, T, D, M>(out O result, in HashAlgorithm algo, in T base, in D data, in M max);

// From lo to hi, both included.
extern void random<T>(out T result, in T lo, in T hi);

// For the VerifyChecksum and ComputeChecksum blocks. Each does nothing unless `condition` holds.
extern void verify_checksum<T, O>(in bool condition, in T data, in O checksum, HashAlgorithm algo);
extern void update_checksum<T, O>(in bool condition, in T data, inout O checksum, HashAlgorithm algo);
extern void verify_checksum_with_payload<T, O>(in bool condition, in T data, in O checksum, HashAlgorithm algo);
extern void update_checksum_with_payload<T, O>(in bool condition, in T data, inout O checksum, HashAlgorithm algo);

// ---- For a table's `implementation =`: entries that share actions, or groups of them

extern action_profile {
    action_profile(bit<32> size);
}

extern action_selector {
    action_selector(HashAlgorithm algorithm, bit<32> size, bit<32> outputWidth);
}

// ---- Debugging

extern void assert(in bool check);
extern void assume(in bool check);

// Each {} in the message stands for the next element of `data`.
extern void log_msg(string msg);
extern void log_msg<T>(string msg, in T data);

// ---- Older forms. The embedded switch runs the first four. `data` is the fields to preserve.

@deprecated("Today's p4c does not compile it for BMv2. Write mark_to_drop(standard_metadata).")
extern void mark_to_drop();

@deprecated("Today's p4c does not compile it for BMv2. Use clone_preserving_field_list.")
extern void clone3<T>(in CloneType type, in bit<32> session, in T data);

@deprecated("Today's p4c does not compile it for BMv2. Use resubmit_preserving_field_list.")
extern void resubmit<T>(in T data);

@deprecated("Today's p4c does not compile it for BMv2. Use recirculate_preserving_field_list.")
extern void recirculate<T>(in T data);

@deprecated("Use verify_checksum and update_checksum.")
extern Checksum16 {
    Checksum16();
    bit<16> get<D>(in D data);
}

#endif
