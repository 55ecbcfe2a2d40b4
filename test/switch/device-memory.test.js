import { expect } from 'chai';
import { seededRandom } from '#src/common/random.js';
import { compileSource } from '#src/compiler/index.js';
import { startDevice, startV1model, v1model } from '../support/switch.js';

const hex = (...bytes) => Buffer.from(bytes).toString('hex');

describe("a device's memory", () => {
  for (const [name, keys] of [
    ['one field', ['a']],
    ['two fields', ['a', 'b']],
  ]) {
    it(`never answers from an old lookup or another device's, with a key of ${name}`, () => {
      const source = v1model({
        fields: 'bit<8> a; bit<8> b; bit<8> out_value; bit<8> hit;',
        locals: `action set(bit<8> value) { hdr.h.out_value = value; }
          table t { key = { ${keys.map((key) => `hdr.h.${key}: exact;`).join(' ')} } actions = { set; }
                    default_action = set(0); }`,
        ingress: 'if (t.apply().hit) { hdr.h.hit = 1; }',
      });
      const compiled = compileSource(source, 'test.p4');
      const models = [0, 1].map(() => ({ ...startDevice(compiled), values: new Map(), fallback: 0 }));
      const random = seededRandom(16);
      const below = (count) => Math.floor(random() * count);
      for (let step = 0; step < 3000; step++) {
        const model = models[below(2)];
        const { device, id, call, send, values } = model;
        // Multiples of 32 share a line.
        const fields = [32 * below(3) + below(2), below(2)];
        const key = fields.slice(0, keys.length);
        const match = key.map((value, index) => ({ fieldId: index + 1, kind: 'exact', value: BigInt(value) }));
        const [table, value, known, choice] = [device.table(id('t')), below(256), values.has(`${key}`), below(20)];
        if (choice === 0) {
          table[known ? 'modify' : 'insert']({ match, action: call('set', value) });
          values.set(`${key}`, value);
        } else if (choice === 1 && known) {
          table.delete({ match });
          values.delete(`${key}`);
        } else if (choice === 2) {
          table.setDefaultAction(call('set', (model.fallback = value)));
        }
        const expected = hex(...fields, values.get(`${key}`) ?? model.fallback, values.has(`${key}`) ? 1 : 0);
        expect(send(hex(...fields, 0, 0)), `step ${step}`).to.deep.equal([`1:${expected}`]);
      }
    });
  }

  for (const size of [3, 100_000]) {
    it(`keeps registers of ${size} cells apart, for packets and the controller alike`, () => {
      const { device, id, send } = startV1model({
        fields: 'bit<32> index; bit<40> a; bit<8> b;',
        locals: `register<bit<40>>(${size}) first; register<bit<8>>(${size}) second;`,
        ingress: 'first.write(hdr.h.index, hdr.h.a); second.read(hdr.h.b, hdr.h.index);',
      });
      const at = (index) => index.toString(16).padStart(8, '0');
      device.register(id('second')).write(size - 1, [7n]);
      expect(send(`${at(size - 1)}ffffffffff00`)).to.deep.equal([`1:${at(size - 1)}ffffffffff07`]);
      send(`${at(size)}ffffffffff00`);
      expect(device.register(id('first')).read(size - 1)).to.deep.equal([0xffffffffffn]);
      expect(device.register(id('second')).read(0)).to.deep.equal([0n]);
    });
  }

  it('keeps a local from one turn of a long loop to the next, but not from one packet to the next', () => {
    const filler = 'hdr.h.b = hdr.h.b ^ hdr.h.a; '.repeat(400);
    const { send } = startV1model({
      locals: 'bit<8> sum;',
      ingress: `for (bit<8> turn = 0; turn < 3; turn = turn + 1) { sum = sum + 2; hdr.h.a = sum; ${filler} }`,
    });
    expect([...send('0000'), ...send('0000')]).to.deep.equal(['1:0600', '1:0600']);
  });
});
