// What the lab's worker does, run here on files in memory.
import { expect } from 'chai';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { useFiles } from '#src/common/files/files.js';
import { platform } from '#src/common/platform/platform.js';
import { emulate } from '#src/harness/run.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { engineWith } from '#src/web/engine/index.js';
import { problemOf, ship, shippedText } from '#src/web/engine/mount.js';
import { dropReplay } from '#src/web/engine/replay.js';
import { imported } from '#src/web/engine/transfer.js';
import { withFile } from '#src/web/workspace.js';
import { ROOT } from '../support/command.js';
import { packageFiles } from '../support/package-files.js';

const engine = engineWith(() => {});
const own = (text, files) => ({ scenario: 's.yaml', files: { 's.yaml': text, ...files }, arch: 'v1model' });
const given = (files) => Object.entries(files).map(([name, bytes]) => ({ name, bytes: Buffer.from(bytes) }));
const problemIn = (work) =>
  Promise.resolve()
    .then(work)
    .then(() => expect.fail('it was accepted'), problemOf);

const SQUARE = `# A square
protection: ring
links: [{ between: [A, B] }, { between: [B, C] }, { between: [C, D] }, { between: [D, A] }]
flows: [{ name: f, from: A, to: B, rate: 1000pps }]
duration: 200ms
`;

describe("the browser lab's engine", () => {
  before(() => ship(Object.fromEntries(packageFiles())));
  after(async () => {
    await dropReplay();
    useFiles(platform.files);
  });

  it("makes a scenario's writes from the files beside it", async () => {
    const folder = join(ROOT, 'examples/port-status');
    const files = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]);
    const { workspace } = imported(given(Object.fromEntries(files)), own(SQUARE));
    const { result } = await engine.run(workspace);
    expect(result.switchoverMs).to.equal(20);
  });

  describe('on ring8', () => {
    let workspace, run;
    const voice = (sequence) => run.recording.packets.find((each) => each.flow === 0 && each.sequence === sequence);
    before(async () => (run = await engine.run((workspace = engine.builtIn('ring8')))));

    it('gives the result of a run that nobody watches', async () => {
      expect(run.result).to.deep.equal(await emulate(await loadScenario('ring8'), { transport: 'in-process' }));
    });

    it('records as lost the packets that the result counts, and each on the cut link', () => {
      const { packets, crossings } = run.recording;
      const lost = packets.filter(({ fate }) => fate === 'lost');
      expect(packets).to.have.length(1200);
      expect(lost).to.have.length(run.result.flows[0].lost);
      expect(crossings.filter(({ hasArrived }) => !hasArrived).map(({ packet }) => packets[packet])).to.deep.equal(
        lost,
      );
    });

    it('traces a wrapped packet with the labels that were recorded, and the entries that it hit', async () => {
      const { hops, outcomes, sources } = await engine.trace(workspace, voice(510));
      expect(hops.map(({ name }) => name).join(' ')).to.equal('R0 R1 R0 R7 R6 R5 R4 R3');
      expect(outcomes).to.deep.equal([{ text: 'delivered to h3', isGood: true }]);
      const crossings = run.recording.crossings.filter(({ packet }) => run.recording.packets[packet] === voice(510));
      expect(crossings).to.have.length(7);
      crossings.forEach(({ stack }, hop) => expect(hops[hop + 1].steps[0].text).to.include(`MPLS [${stack[0]} `));

      const lookup = hops[1].steps.find(({ text }) => text.startsWith('ring_lfib'));
      expect(lookup.entry).to.include(`label=${crossings[0].stack[0]} → swap(`);
      expect(lookup.entry).to.include(`backup_label=${crossings[1].stack[0]}`);
      expect(sources.get(lookup.at.file).split('\n')[lookup.at.line - 1]).to.include('table ring_lfib');
      for (const { label, entry, text } of hops.flatMap(({ steps }) => steps))
        if (label === 'hit') expect(entry, text).to.be.a('string');
    });

    it('traces an earlier packet after a later one, and the very first', async () => {
      const { outcomes } = await engine.trace(workspace, voice(503));
      expect(outcomes[0].text).to.equal('lost on link R1-R2, which is down');
      expect((await engine.trace(workspace, voice(0))).hops).to.have.length(4);
    });

    it("shows a switch's registers as they were at the moment asked for", async () => {
      const heldAt = async (atMs) =>
        (await engine.switchState(workspace, 1, atMs)).registers.find(({ name }) => name === 'port_hold').cells;
      expect(await heldAt(499)).to.equal('');
      expect(await heldAt(520)).to.match(/^\[\d+\]=\d+$/);
    });
  });

  it('records both copies of a packet that has two feeds, and only one delivery', async () => {
    const { recording, result } = await engine.run(
      engine.withKeys(engine.builtIn('rfc9860-fig2'), { events: [], duration: '20ms' }),
    );
    const count = (kind) => recording.endings.filter((ending) => ending.kind === kind).length;
    expect([count('delivered'), count('dropped'), count('duplicate')]).to.deep.equal([40, 40, 0]);
    expect(result.flows.map(({ received }) => received)).to.deep.equal([20, 20]);
  });

  it('records the segments of SRv6', async () => {
    const keys = { dataplane: 'srv6', duration: '520ms', flows: [{ from: 'S', to: 'D', rate: '100pps' }] };
    const { recording } = await engine.run(engine.withKeys(engine.builtIn('rfc9855-fig1'), keys));
    const deepest = recording.crossings.map(({ stack }) => stack).sort((a, b) => b.length - a.length)[0];
    expect(deepest).to.have.length.above(1);
    for (const segment of deepest) expect(segment).to.match(/^[\da-f:]+$/);
  });

  describe('a click on the network', () => {
    const link = { kind: 'link', name: 'A-B' };

    it('is an event in the scenario, which keeps its comments', async () => {
      const cut = await engine.withEvent(own(SQUARE), 'fail', link, 20.25);
      const mended = await engine.withEvent(cut, 'restore', link, 150);
      const events =
        'events:\n  - { at: 20.25ms, fail: { link: [A, B] } }\n  - { at: 150ms, restore: { link: [A, B] } }\n';
      expect(mended.files['s.yaml']).to.equal(SQUARE.replace('200ms', '250ms') + events);
      const { conditions } = await engine.run(mended);
      expect(conditions.filter(({ state }) => state === 'down').map(({ id, span }) => [id, span])).to.deep.equal([
        [0, [20.25, 150]],
      ]);
    });

    it('is taken back by a second at the same moment', async () => {
      const cut = await engine.withEvent(own(SQUARE), 'fail', link, 20);
      expect((await engine.withEvent(cut, 'restore', link, 20)).files['s.yaml']).to.equal(`${SQUARE}events: []\n`);
    });

    it('cuts one of parallel links, and keeps the flow that was picked', async () => {
      const bare = own('links: [{ between: [A, B] }, { between: [A, B] }, { between: [B, C] }]\n');
      const before = await engine.run(bare);
      const { result } = await engine.run(await engine.withEvent(bare, 'fail', { kind: 'link', name: 'A-B#2' }, 100));
      expect(result.timeline[0]).to.deep.include({ atMs: 100, links: ['A-B#2'] });
      expect(result.scenario.flows).to.deep.equal(before.result.scenario.flows);
    });
  });

  describe('errors', () => {
    it('have their place in the scenario', async () => {
      const { problem } = await engine.outline(own(SQUARE.replace('to: B', 'to: Q')));
      expect(problem).to.include({ file: 's.yaml', line: 4, column: 33 });
    });

    it("have their place in an edited file of the package's P4", async () => {
      const path = 'p4/v1model/ring/steering.p4';
      const { problem } = await engine.outline(withFile(own(SQUARE), path, `\n  nonsense\n${shippedText(path)}`));
      expect(problem.file).to.equal(path);
      expect(problem.line).to.be.within(2, 2 + shippedText(path).split('\n').length);
    });
  });

  describe('files', () => {
    it('opens a topology in UTF-16 beside a scenario that names it', async () => {
      const bytes = Buffer.from('\uFEFFfrom;to\r\nKöln;Bonn\r\nBonn;Ulm\r\nUlm;Köln\r\n', 'utf16le');
      const { workspace } = engine.imported(given({ 'my net.csv': bytes }), own(SQUARE));
      expect(workspace.scenario).to.equal('my net.yaml');
      expect((await engine.run(workspace)).result.topology.nodes).to.deep.equal(['Köln', 'Bonn', 'Ulm']);
    });

    it('adds a P4 program to the scenario that is open', () => {
      const { workspace } = engine.imported(given({ 'mine.p4': 'V1Switch() main;' }), own(SQUARE));
      expect(workspace.files).to.deep.equal({ 's.yaml': `${SQUARE}p4: mine.p4\n`, 'mine.p4': 'V1Switch() main;' });
    });

    it('opens its own download, which names the edited program', async () => {
      const path = 'p4/v1model/ring.p4';
      const edited = withFile(own(SQUARE), path, `// Mine\n${shippedText(path)}`);
      const archive = await engine.archive(edited);
      expect(Object.keys(unzipSync(archive))).to.include.members(['s.yaml', path, 'p4/shared/headers.p4']);
      const { workspace } = engine.imported(given({ 'work.zip': archive }), engine.builtIn('ring8'));
      expect(workspace.files['s.yaml']).to.equal(`${SQUARE}p4: ${path}\n`);
      expect(workspace.files[path]).to.equal(edited.files[path]);
    });

    const refused = [
      ['a picture', { 'a.png': Buffer.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0) }, /not text/],
      ['half an archive', { 'a.zip': 'PK' }, /not a whole zip/],
      [
        'an archive with a path that leads out',
        { 'a.zip': zipSync({ '../s.yaml': strToU8(SQUARE) }) },
        /not a plain relative path/,
      ],
      [
        'an archive that grows past the limit',
        { 'a.zip': zipSync({ 's.yaml': new Uint8Array(9e6) }, { level: 1 }) },
        /8 MiB/,
      ],
    ];
    for (const [what, files, reason] of refused) {
      it(`refuses ${what}`, async () => {
        expect((await problemIn(() => engine.imported(given(files), own(SQUARE)))).reason).to.match(reason);
      });
    }

    it("lets no work supply the report's script or a page of the manual", async () => {
      const files = { 'dist/report/html/browser.js': 'mine()', 'docs/mine.md': '# Mine' };
      const { result } = await engine.run(own(SQUARE, files));
      expect(engine.resultPage(result)).not.to.include('mine()');
      expect((await problemIn(() => engine.manualPage('docs/mine.md'))).reason).to.include('no page');
    });
  });

  it('has a page, a starter and its blanks for every lesson', async () => {
    const { lessons } = engine.catalog();
    expect(lessons).to.have.length.at.least(7);
    for (const { name, page, title, toEdit } of lessons) {
      const { files } = await engine.lessonWorkspace(name);
      expect(title).to.match(/^Lesson \d/);
      expect(engine.manualPage(page)).to.include('<pre');
      for (const path of toEdit) expect(files[path], path).to.include('TODO');
    }
  });
});
