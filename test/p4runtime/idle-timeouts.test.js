import { expect } from 'chai';
import { MS } from '#src/common/time.js';
import { scratchFile } from '../support/command.js';
import { withLab } from '../support/course-lab.js';
import { v1model } from '../support/switch.js';

const table = (name, more) => `table ${name} { key = { hdr.h.a: exact; } actions = { NoAction; } ${more} }`;
const PROGRAM = v1model({
  locals: table('aging', 'support_timeout = true;') + table('lasting', ''),
  ingress: 'aging.apply(); lasting.apply();',
});

/** Gives `use` a switch's service with a primary controller, and the idle entries that the controller is told of. */
function withController(use) {
  const overrides = { protection: 'static', p4: scratchFile('aging.p4', PROGRAM) };
  return withLab(
    'ring:3',
    ({ lab }) => {
      const [{ service }] = lab.network.controlPorts;
      const { tables, actions } = lab.network.pipeline.p4info;
      const sender = { deviceId: 1, electionId: { low: 9 } };
      const idle = [];
      const message = ({ idleTimeoutNotification }) => idle.push(...(idleTimeoutNotification?.tableEntry ?? []));
      service.openStream({ message, closed() {} }).send({ arbitration: sender });
      const insert = (index, key, idleTimeoutNs) => {
        const match = [{ fieldId: 1, exact: { value: Uint8Array.of(key) } }];
        const action = { action: { actionId: actions[0].preamble.id } };
        const tableEntry = { tableId: tables[index].preamble.id, match, action, idleTimeoutNs };
        service.write({ ...sender, updates: [{ type: 'INSERT', entity: { tableEntry } }] });
      };
      return use({ lab, service, insert, idle });
    },
    overrides,
  );
}

describe('idle timeouts', () => {
  it('report an entry once no packet has hit it for its time', () =>
    withController(async ({ lab, service, insert, idle }) => {
      const keys = () => idle.map(({ match }) => match[0].exact.value[0]);
      for (const key of [1, 2]) insert(0, key, 1000 * MS);
      insert(0, 3, 0);
      await lab.wait(600 * MS);
      lab.network.hosts[0].inject(Buffer.of(2, 0));
      await lab.wait(300 * MS);
      expect(keys()).to.deep.equal([]);
      await lab.wait(300 * MS);
      expect(keys()).to.deep.equal([1]);
      const [, { tableEntry: hit }] = service.read({
        deviceId: 1,
        entities: [{ tableEntry: { timeSinceLastHit: {} } }],
      });
      expect(hit).to.deep.include({ idleTimeoutNs: 1000 * MS, timeSinceLastHit: { elapsedNs: 600 * MS } });
      await lab.wait(600 * MS);
      expect(keys()).to.deep.equal([1, 2]);
    }));

  it('are refused in a table that does not support them', () =>
    withController(({ insert }) => {
      expect(() => insert(1, 1, MS))
        .to.throw()
        .with.nested.property('statuses[0].code', 'INVALID_ARGUMENT');
    }));
});
