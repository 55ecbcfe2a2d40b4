import { expect } from 'chai';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { emulate, InputError, loadScenario, loadScheme, resultText, sweep, writeReport } from 'p4-switchover';
import { BUILT_IN } from '#src/schemes/index.js';
import { ROOT, scratchFile, scratchFolder, switchover } from '../support/command.js';

const ARBORESCENCES = join(ROOT, 'examples/arborescences/scheme.js');
const PATH_PROTECTION = join(ROOT, 'examples/path-protection.js');

/** A scheme that installs nothing, in a folder with no node_modules. `members` is on line 3. */
function schemeWith(members) {
  return scratchFile(
    'mine.mjs',
    `import { builtInProgram, entry } from 'p4-switchover';
export default { name: 'mine', program: (_, arch) => builtInProgram('baseline', arch), plan: () => ({ controller: () => ({ async start() {} }) }),
${members} };`,
  );
}

async function json(...args) {
  const { stdout, stderr, exitCode } = await switchover([...args, '--json']);
  expect(exitCode, stderr).to.equal(0);
  return JSON.parse(stdout);
}

describe('--scheme FILE', () => {
  it('works in emulate, beside a built-in scheme', async () => {
    const result = await json('emulate', 'ring8', '--scheme', ARBORESCENCES, '--compare', 'ti-lfa');
    expect([result.protection, result.compared[0].protection]).to.deep.equal(['arborescences', 'ti-lfa']);
    expect(result.switchoverMs).to.be.within(6, 14);
  });

  it("works in plan, with the scheme's own key", async () => {
    const { arborescences } = await json('plan', 'ring:4', '--scheme', ARBORESCENCES, '--set', 'trees=1');
    expect(arborescences.map(({ trees }) => trees.length)).to.deep.equal([1, 1, 1, 1]);
  });

  it('works in trace and in the shell', async () => {
    const trace = await switchover(['trace', 'ring8', '--after', '--brief', '--scheme', ARBORESCENCES]);
    expect(trace.stdout).to.include('circle').and.include('delivered');
    const shell = await switchover(['shell', 'ring:4', '--scheme', ARBORESCENCES], { input: 'pingall\n' });
    expect(shell.stdout).to.match(/12 ?(of|\/) ?12/);
  });

  it('gives the same sweep in worker threads as in one', async () => {
    const run = (jobs) =>
      json('sweep', 'ring:4', '--scheme', PATH_PROTECTION, '--jobs', jobs, '--out', scratchFolder());
    const [alone, threaded] = [await run('1'), await run('2')];
    expect(alone.totals).to.include({ dropped: 0, looping: 0, recovered: 16 });
    expect(threaded.failures).to.deep.equal(alone.failures);
  });

  it('may be given several times in a bench', async () => {
    const schemes = ['--scheme', PATH_PROTECTION, '--scheme', ARBORESCENCES, '--protection', 'ring'];
    const { series } = await json('bench', 'ring8', ...schemes, '--trials', '1');
    expect(series.map(({ label }) => label)).to.deep.equal(['path-protection', 'arborescences', 'ring']);
    expect(series[0].switchoverMs.median).to.be.within(56, 64);
  });

  it('is refused where it would not run', async () => {
    const { stderr, exitCode } = await switchover(['plan', 'ring8', '--scheme', ARBORESCENCES, '--protection', 'ring']);
    expect([exitCode, stderr]).to.deep.equal([
      2,
      'error: this command runs one scheme, so "arborescences" would not run. Use bench to run several.',
    ]);
  });
});

describe('a scheme file', () => {
  const run = async (file, overrides) => {
    const scheme = await loadScheme(file);
    return emulate(
      await loadScenario('ring:3', { protection: scheme.name, duration: '20ms', ...overrides }, { schemes: [scheme] }),
    );
  };

  const BROKEN = [
    ['name: )', /^:3: this scheme cannot be loaded: Unexpected token/],
    ['name: missing', /^:3:7: this scheme cannot be loaded: missing is not defined/],
    ["name: 'a,b'", /^: the scheme's "name" must be at most 40 letters/],
    ["name: 'ring'", /^: "ring" is the name of a built-in scheme/],
    ['plan: undefined', /^: the scheme's "plan" must be a function/],
    ["reactoin: 'local'", /^: a scheme has no member "reactoin". Did you mean "reaction"\?/],
    ["reaction: 'quick'", /^: the scheme's "reaction" must be one of local, signalled, controller/],
    ['keys: (fields) => ({ link: { metric: fields.text } })', /^: the link key "metric" already has a meaning/],
    ['keys: () => ({ link: { colour: 3 } })', /^: "keys" must give each key one of the types/],
    ['program: () => 7', /^: "program" must return the path of a P4 file/],
    ['plan: async () => ({})', /^: "plan" must return \{ controller \}/],
    ['plan: (scenario) => scenario.no.such', /^:3:\d+: in the scheme's "plan": Cannot read/],
    ['plan: () => ({ controller: () => ({}) })', /^: "controller" must return an object with a "start" method/],
    [
      "plan: () => ({ controller: (c) => ({ start: () => c.sync(0, 'x', [entry('lfbi', {}, 'pop')]) }) })",
      /in the scheme's "start": .*lfbi/,
    ],
  ];
  for (const [members, message] of BROKEN) {
    it(`is named in the error for ${members}`, async () => {
      const file = schemeWith(members);
      const error = await run(file).catch((thrown) => thrown);
      expect(error).to.be.instanceOf(InputError);
      expect(error.message.slice(0, file.length)).to.equal(file);
      expect(error.message.slice(file.length)).to.match(message);
    });
  }

  it('is named when it is missing or exports no scheme', async () => {
    for (const file of [join(scratchFolder(), 'absent.js'), scratchFile('empty.mjs', '')]) {
      expect((await loadScheme(file).catch((error) => error)).place).to.deep.equal({ file });
    }
  });

  it('gets its own keys and events, checked as the built-in ones are', async () => {
    const file =
      schemeWith(`keys: (fields) => ({ link: { colour: fields.choice(['red']) }, event: { greet: fields.node } }),
      plan: ({ linkOptions }) => ({ controller: (context) => new (class {
        #colour = linkOptions[0].colour;
        async start() {}
        async onEvent({ options }) { context.note('greeted', this.#colour + options.greet); }
      })() })`);
    const links = (colour) => [{ between: ['R0', 'R1'], colour }];
    const { timeline } = await run(file, {
      links: links('red'),
      events: [{ at: '1ms', greet: 'R2' }],
      duration: '80ms',
    });
    expect(timeline.find(({ kind }) => kind === 'greeted').text).to.equal('red2');
    expect((await run(file, { links: links('rad') }).catch((error) => error)).message).to.include('"red"');
  });

  it('starts a sweep afresh when a file that it imports has changed', async () => {
    const file = schemeWith("reaction: 'local', helper: await import('./part.mjs')");
    const fingerprint = async (text) => {
      writeFileSync(join(dirname(file), 'part.mjs'), text);
      return (await sweep(await loadScenario('ring:3'), { scheme: await loadScheme(file), jobs: 1 })).fingerprint;
    };
    expect(await fingerprint('// one')).to.not.equal(await fingerprint('// two'));
  });

  it("has its results written by the library's reports", async () => {
    const [result, folder] = [await run(schemeWith('')), scratchFolder()];
    writeReport(folder, result);
    expect(readdirSync(folder)).to.include.members(['result.json', 'report.html', 'flows.csv']);
    expect(resultText(result)).to.include('protection mine');
  });
});

describe('the source', () => {
  it("compares no scheme's name outside its folder", () => {
    const names = BUILT_IN.all.map(({ name }) => name).join('|');
    const comparison = new RegExp(`(protection|scheme\\.name) [!=]== '(${names})'`);
    const files = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((file) =>
      /^(?!schemes.).*\.ts$/.test(file),
    );
    expect(files.length).to.be.above(100);
    expect(files.filter((file) => comparison.test(readFileSync(join(ROOT, 'src', file), 'utf8')))).to.deep.equal([]);
  });
});
