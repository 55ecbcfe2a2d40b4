import { expect } from 'chai';
import { startV1model } from '../support/switch.js';

const PROGRAM = {
  types: 'header label_t { bit<8> value; }',
  headers: 'label_t[2] labels;',
  states: 'state start { packet.extract(hdr.h); packet.extract(hdr.labels.next); transition accept; }',
  locals: `register<bit<8>>(2) seen; action send(bit<9> port) { std.egress_spec = port; }
    action drop() { mark_to_drop(std); }
    table route { key = { hdr.h.a: exact; } actions = { send; drop; } default_action = drop; const entries = { 1: send(4); } }`,
  ingress: 'seen.read(hdr.h.b, 1); seen.write(1, hdr.h.b + 1); route.apply(); log_msg("a is {}!", { hdr.h.a });',
};

function traced({ device, send }, frame) {
  const events = [];
  device.setTraceListener((event) => events.push(event));
  const output = send(frame);
  device.setTraceListener(undefined);
  return { events, output, of: (kind) => events.filter((event) => event.kind === kind) };
}

describe('tracing', () => {
  it('tells the story of a packet', () => {
    const { events, of } = traced(startV1model(PROGRAM), '010007');
    expect(events.map(({ kind, stage }) => stage ?? kind).join(' ')).to.equal(
      'receive parser state extract extract ingress register table log copy egress deparser emit emit transmit',
    );
    expect(of('extract')[1]).to.deep.equal({
      kind: 'extract',
      header: 'hdr.labels[0]',
      fields: [{ name: 'value', width: 8, value: 7n }],
    });
    expect(of('emit').map(({ header }) => header)).to.deep.equal(['hdr.h', 'hdr.labels[0]']);
    expect(of('register')[0]).to.include({ register: 'I.seen', index: 1, before: 0n, after: 1n });
    expect(of('log')[0].message).to.equal('a is 1!');
    expect(of('table')[0]).to.deep.equal({
      kind: 'table',
      table: 'I.route',
      key: [{ name: 'hdr.h.a', width: 8, value: 1n }],
      hit: true,
      action: 'I.send',
      params: [{ name: 'port', width: 9, value: 4n }],
      at: { file: 'test.p4', line: 14 },
      actionAt: { file: 'test.p4', line: 12 },
    });
  });

  it('says why a packet was dropped, and where', () => {
    const { events, of } = traced(startV1model(PROGRAM), '02');
    expect(of('parser-error')[0].error).to.equal('PacketTooShort');
    expect(events.at(-1)).to.deep.equal({
      kind: 'drop',
      reason: 'marked-in-ingress',
      at: { file: 'test.p4', line: 13 },
    });
  });

  it('shows each if, and each statement that marks the packet', () => {
    const running = startV1model({ ingress: 'std.egress_spec = 511;\nif (hdr.h.a == 1) { std.egress_spec = 2; }' });
    expect(traced(running, '0000').events.slice(-3, -1)).to.deep.equal([
      { kind: 'mark', at: { file: 'test.p4', line: 13 } },
      { kind: 'branch', taken: false, at: { file: 'test.p4', line: 14 } },
    ]);
    expect(traced(running, '0100').of('branch')[0].taken).to.equal(true);
  });

  it('keeps the state when it is turned on and off', () => {
    const running = startV1model(PROGRAM);
    const outputs = [running.send('010007'), traced(running, '010007').output, running.send('010007')];
    expect(outputs.flat()).to.deep.equal(['4:010007', '4:010107', '4:010207']);
  });

  it("treats the program's names and strings as data", () => {
    const text = "'`${1}*/); throw 1; //";
    const running = startV1model({
      locals: `@name("${text.replaceAll('.', '')}") table constructor { actions = { NoAction; } }`,
      ingress: `constructor.apply(); log_msg("${text}");`,
    });
    const { of } = traced(running, '0000');
    expect([of('table')[0].table, of('log')[0].message]).to.deep.equal([`I.${text}`, text]);
  });
});
