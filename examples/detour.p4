// A user's own program: IPv4 routes with a backup port, taken when the generator has reported the primary down.
#include <core.p4>
#include <v1model.p4>

const bit<9> GENERATOR_PORT = 509;
const bit<8> APP_TICK = 0;
const bit<8> APP_PORT_DOWN = 1;

header ethernet_t { bit<48> dst; bit<48> src; bit<16> type; }
header ipv4_t { bit<64> start; bit<8> ttl; bit<8> protocol; bit<16> checksum; bit<32> src; bit<32> dst; }
header generator_t { bit<64> udp; bit<8> app; bit<8> unused; bit<16> port; bit<16> packet_id; }
struct headers_t { ethernet_t ethernet; ipv4_t ipv4; generator_t generator; }
struct metadata_t {}

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) {
    state start {
        packet.extract(hdr.ethernet);
        transition select(hdr.ethernet.type) { 0x0800: ipv4; default: accept; }
    }
    state ipv4 {
        packet.extract(hdr.ipv4);
        transition select(standard.ingress_port) { GENERATOR_PORT: generator; default: accept; }
    }
    state generator { packet.extract(hdr.generator); transition accept; }
}

control Route(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) {
    register<bit<1>>(512) port_down;
    register<bit<32>>(1) forwarded;
    counter(1, CounterType.packets_and_bytes) ticks;
    direct_counter(CounterType.packets_and_bytes) route_hits;

    action drop() {
        mark_to_drop(standard);
    }
    action forward(bit<48> mac, bit<9> port, bit<9> backup) {
        bit<1> is_down;
        bit<32> count;
        port_down.read(is_down, (bit<32>) port);
        forwarded.read(count, 0);
        forwarded.write(0, count + 1);
        standard.egress_spec = is_down == 1 ? backup : port;
        hdr.ethernet.dst = mac;
    }
    action flood(bit<16> group) {
        standard.mcast_grp = group;
    }
    table routes {
        key = { hdr.ipv4.dst: lpm; }
        actions = { forward; flood; drop; }
        default_action = drop();
        counters = route_hits;
    }
    table acl {
        key = { hdr.ipv4.src: ternary; hdr.ipv4.protocol: range; }
        actions = { drop; NoAction; }
    }

    apply {
        if (hdr.generator.isValid()) {
            if (hdr.generator.app == APP_TICK) {
                ticks.count(0);
            } else {
                port_down.write((bit<32>) hdr.generator.port, (bit<1>) (hdr.generator.app == APP_PORT_DOWN));
            }
            drop();
        } else if (hdr.ipv4.isValid()) {
            routes.apply();
            acl.apply();
        }
    }
}

control Prune(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) {
    apply {
        if (standard.mcast_grp != 0 && standard.egress_port == standard.ingress_port) {
            mark_to_drop(standard);
        }
    }
}

control Checksum(inout headers_t hdr, inout metadata_t meta) { apply {} }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(Parse(), Checksum(), Route(), Prune(), Checksum(), Deparse()) main;
