import { expect } from 'chai';
import { compileSource } from '#src/compiler/index.js';
import { startDevice, startV1model, v1model } from '../support/switch.js';

const SET = 'action set(bit<8> value) { hdr.h.b = value; }';
const exact = (value) => ({ match: [{ fieldId: 1, kind: 'exact', value: BigInt(value) }] });

function program(properties, { locals = '', keys = '' } = {}) {
  return {
    locals: `${SET} ${locals} table t { key = { hdr.h.a: exact; ${keys} } actions = { set; NoAction; } ${properties} }`,
    ingress: 't.apply();',
  };
}

function expectCode(code, operation) {
  expect(operation).to.throw().with.property('code', code);
}

describe('tables', () => {
  it('inserts, modifies, reads and deletes', () => {
    const { send, device, id, call } = startV1model(program('size = 2; default_action = set(9);'));
    const table = device.table(id('t'));
    table.insert({ ...exact(1), action: call('set', 5), attachment: 'mine' });
    table.insert({ ...exact(2), action: call('set', 6) });
    expectCode('ALREADY_EXISTS', () => table.insert({ ...exact(1), action: call('set', 0) }));
    expectCode('RESOURCE_EXHAUSTED', () => table.insert({ ...exact(3), action: call('set', 0) }));
    expectCode('NOT_FOUND', () => table.modify({ ...exact(3), action: call('set', 0) }));
    table.modify({ ...exact(2), action: call('set', 7) });
    expect(['0100', '0200', '0300'].flatMap((frame) => send(frame))).to.deep.equal(['1:0105', '1:0207', '1:0309']);
    table.delete(exact(2));
    expect(send('0200')).to.deep.equal(['1:0209']);
    expect([...table.entries()]).to.deep.equal([
      { ...exact(1), priority: 0, action: call('set', 5), attachment: 'mine' },
    ]);
  });

  it('finds and forgets small, large and top-bit keys', () => {
    const { send, device, id, call } = startV1model({ ...program(''), fields: 'bit<32> a; bit<8> b;' });
    const keys = ['00000000', '000003ff', '00000400', 'ffffffff'];
    const results = () => keys.map((key) => send(`${key}00`)[0].at(-1)).join('');
    keys.forEach((key, index) =>
      device.table(id('t')).insert({ ...exact(`0x${key}`), action: call('set', index + 1) }),
    );
    expect(results()).to.equal('1234');
    for (const key of [keys[1], keys[3]]) device.table(id('t')).delete(exact(`0x${key}`));
    expect(results()).to.equal('1030');
  });

  it('changes and restores the default action', () => {
    const { send, device, id, call } = startV1model(program('default_action = set(9);'));
    device.table(id('t')).setDefaultAction(call('set', 1));
    expect(send('0000')).to.deep.equal(['1:0001']);
    device.table(id('t')).setDefaultAction(undefined);
    expect(send('0000')).to.deep.equal(['1:0009']);
  });

  it('keeps what is const', () => {
    const { device, id, call } = startV1model(program('const default_action = set(9); const entries = { 1: set(2); }'));
    const table = device.table(id('t'));
    expectCode('PERMISSION_DENIED', () => table.insert({ ...exact(3), action: call('set', 0) }));
    expectCode('PERMISSION_DENIED', () => table.delete(exact(1)));
    expectCode('PERMISSION_DENIED', () => table.setDefaultAction(call('set', 0)));
    expect(table.get(exact(1))).to.include({ isConst: true });
  });

  it("keeps each device's entries apart, though they share code", () => {
    const compiled = compileSource(v1model(program('')), 'test.p4');
    const [first, second] = [startDevice(compiled), startDevice(compiled)];
    first.device.table(first.id('t')).insert({ ...exact(1), action: first.call('set', 5) });
    expect([...first.send('0100'), ...second.send('0100')]).to.deep.equal(['1:0105', '1:0100']);
  });

  it('spreads packets over a group by weight, and guards members and groups in use', () => {
    const { send, device, id, call } = startV1model(
      program('implementation = paths;', {
        locals: 'action_selector(HashAlgorithm.identity, 16, 8) paths;',
        keys: 'hdr.h.b: selector;',
      }),
    );
    const { members, groups } = device.actionProfile(id('paths'));
    const table = device.table(id('t'));
    members.insert(1, call('set', 0xa));
    members.insert(2, call('set', 0xb));
    groups.insert(7, { members: [1, 2].map((memberId) => ({ memberId, weight: memberId })) });
    groups.insert(8, { members: [] });
    table.insert({ ...exact(1), action: { groupId: 7 } });
    table.insert({ ...exact(2), action: { groupId: 8 } });
    table.insert({ ...exact(3), action: { actionSet: [{ ...call('set', 0xc), weight: 1 }] } });
    const chosen = (frame) => send(frame)[0].at(-1);
    expect(['0100', '0101', '0102', '0103', '0205', '0300'].map(chosen).join('')).to.equal('abba5c');
    members.modify(1, call('set', 0xd));
    expect(chosen('0100')).to.equal('d');

    expectCode('NOT_FOUND', () => table.insert({ ...exact(4), action: { memberId: 9 } }));
    expectCode('FAILED_PRECONDITION', () => members.delete(1));
    expectCode('FAILED_PRECONDITION', () => groups.delete(7));
    table.delete(exact(1));
    groups.delete(7);
    members.delete(1);
    expect([...members.entries()]).to.deep.equal([[2, call('set', 0xb)]]);
  });

  it('steers the parser by a value set', () => {
    const { send, device, id } = startV1model({
      parserLocals: 'value_set<bit<8>>(2) special;',
      states: `state start { packet.extract(hdr.h); transition select(hdr.h.a) { special: mark; default: accept; } }
        state mark { hdr.h.b = 1; transition accept; }`,
    });
    expect(send('0500')).to.deep.equal(['1:0500']);
    device.valueSet(id('special')).write([exact(5).match]);
    expect([...send('0500'), ...send('0600')]).to.deep.equal(['1:0501', '1:0600']);
  });
});
