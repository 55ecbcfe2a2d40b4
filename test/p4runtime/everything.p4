// One of each thing that P4Runtime can control. The first byte of a packet picks the table that handles it.
#include <core.p4>
#include <v1model.p4>

const bit<9> CPU_PORT = 510;

@controller_header("packet_in")
header packet_in_t { bit<9> port; bit<7> reason; bit<64> cookie; }
@controller_header("packet_out")
header packet_out_t { bit<9> port; bit<7> padding; }

header data_t { bit<8> kind; bit<16> tag; bit<32> address; bit<128> wide; }
struct headers_t { packet_in_t packet_in; packet_out_t packet_out; data_t data; }
struct metadata_t { bit<2> colour; }
struct seen_t { bit<32> address; bit<9> port; }

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) {
    state start {
        transition select(standard.ingress_port) { CPU_PORT: from_controller; default: data; }
    }
    state from_controller { packet.extract(hdr.packet_out); transition accept; }
    state data { packet.extract(hdr.data); transition accept; }
}

control In(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) {
    counter(4, CounterType.packets_and_bytes) arrivals;
    direct_counter(CounterType.packets_and_bytes) label_hits;
    meter(2, MeterType.packets) policer;
    direct_meter<bit<2>>(MeterType.packets) acl_meter;
    register<bit<32>>(4) last_address;
    action_selector(HashAlgorithm.crc16, 32w16, 32w8) spread;

    action drop() { mark_to_drop(standard); }
    action forward(bit<9> port) { standard.egress_spec = port; }
    action rewrite(bit<9> port, bit<128> wide) { standard.egress_spec = port; hdr.data.wide = wide; }
    action flood(bit<16> group) { standard.mcast_grp = group; }
    action police(bit<9> port) { acl_meter.read(meta.colour); standard.egress_spec = port; }

    table labels {
        key = { hdr.data.tag: exact; }
        actions = { forward; rewrite; flood; @defaultonly drop; }
        default_action = drop();
        counters = label_hits;
        size = 2048;
    }
    table routes {
        key = { hdr.data.address: lpm; }
        actions = { @tableonly forward; drop; }
        const default_action = drop();
        size = 2;
    }
    table acl {
        key = { hdr.data.wide: ternary; hdr.data.tag: range; standard.ingress_port: optional; }
        actions = { police; NoAction; }
        meters = acl_meter;
    }
    table paths {
        key = { hdr.data.tag: exact; hdr.data.address: selector; }
        actions = { forward; NoAction; }
        implementation = spread;
    }
    table fixed {
        key = { hdr.data.tag: exact; }
        actions = { forward; NoAction; }
        const entries = { 7: forward(3); }
    }

    apply {
        if (hdr.packet_out.isValid()) {
            standard.egress_spec = hdr.packet_out.port;
            hdr.packet_out.setInvalid();
            exit;
        }
        arrivals.count((bit<32>) standard.ingress_port);
        last_address.write((bit<32>) standard.ingress_port, hdr.data.address);
        if (hdr.data.kind == 1) { labels.apply(); }
        else if (hdr.data.kind == 2) { routes.apply(); }
        else if (hdr.data.kind == 3) { acl.apply(); }
        else if (hdr.data.kind == 4) { paths.apply(); }
        else if (hdr.data.kind == 5) { fixed.apply(); }
        else {
            policer.execute_meter(32w1, meta.colour);
            digest<seen_t>(1, { hdr.data.address, standard.ingress_port });
            drop();
        }
    }
}

control Out(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard) {
    apply {
        if (standard.egress_port == CPU_PORT) {
            hdr.packet_in = { standard.ingress_port, 5, 0xfedcba9876543210 };
        }
    }
}

control Checksum(inout headers_t hdr, inout metadata_t meta) { apply {} }

control Deparse(packet_out packet, in headers_t hdr) {
    apply { packet.emit(hdr.packet_in); packet.emit(hdr.data); }
}

V1Switch(Parse(), Checksum(), In(), Out(), Checksum(), Deparse()) main;
