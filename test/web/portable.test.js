// The path from a scenario's text to its result and reports runs where there is nothing of Node's.
import { createContext, runInContext } from 'node:vm';
import { expect } from 'chai';
import { build } from 'esbuild';
import { packagePath } from '#src/common/files/package.js';
import { emulate } from '#src/harness/run.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { packageFiles } from '../support/package-files.js';

const ENTRY = `
export { useFiles } from './src/common/files/files.js';
export { MemoryFiles } from './src/common/files/memory-files.js';
export { loadScenario } from './src/schemes/scenarios.js';
export { emulate } from './src/harness/run.js';
export * as trace from './src/harness/trace/index.js';
export * as traceText from './src/report/trace.js';
export * as text from './src/report/text/emulate.js';
export * as page from './src/report/html/result-page.js';`;

const NODE_GLOBALS = ['Buffer', 'process', 'setImmediate', 'global', '__dirname'];
/** What every browser's worker has, beyond the language itself. */
const WEB_GLOBALS = {
  AbortController,
  TextDecoder,
  TextEncoder,
  URL,
  performance,
  setTimeout,
  clearTimeout,
  setInterval,
  clearInterval,
  structuredClone,
};

const USERS_FILES = {
  '/triangle.csv': 'source,target\nA,B\nB,C\nC,A\n',
  '/triangle.graphml': `<graphml><graph><node id="A"/><node id="B"/><node id="C"/>
    <edge source="A" target="B"/><edge source="B" target="C"/><edge source="C" target="A"/></graph></graphml>`,
};

describe('the embedded target, bundled for a browser', function () {
  this.timeout(60_000);
  let code, lab;

  before(async () => {
    const { outputFiles } = await build({
      stdin: { contents: ENTRY, resolveDir: packagePath() },
      absWorkingDir: packagePath(),
      bundle: true,
      platform: 'browser',
      globalName: 'lab',
      define: Object.fromEntries(NODE_GLOBALS.map((name) => [name, `NODE_GLOBAL_${name}`])),
      write: false,
      logLevel: 'silent',
    });
    code = outputFiles[0].text;
    lab = runInContext(`${code}; lab`, createContext({ ...WEB_GLOBALS }));
    const shipped = packageFiles().map(([file, text]) => [`/p4-switchover/${file}`, text]);
    lab.useFiles(new lab.MemoryFiles([...shipped, ...Object.entries(USERS_FILES)]));
  });

  it('names no global of Node in any of our files', () => {
    const modules = code.split(/^ {2}\/\/ (?=src\/|node_modules\/)/m).filter((text) => text.startsWith('src/'));
    expect(modules).to.have.length.above(100);
    const offenders = modules.filter((text) => text.includes('NODE_GLOBAL_')).map((text) => text.split('\n')[0]);
    expect(offenders, 'import what they need from common/platform/platform.js').to.deep.equal([]);
  });

  for (const name of ['ring8', 'rfc9860-fig1']) {
    it(`gives the result that Node gives for ${name}`, async () => {
      const comparable = ({ versions, ...result }) =>
        JSON.parse(JSON.stringify({ ...result, of: versions['p4-switchover'] }));
      const result = await lab.emulate(await lab.loadScenario(name));
      const onNode = await emulate(await loadScenario(name), { transport: 'in-process' });
      expect(comparable(result)).to.deep.equal(comparable(onNode));
      expect(lab.page.resultPage(result)).to.include(`${onNode.switchoverMs} ms`);
    });
  }

  for (const file of Object.keys(USERS_FILES)) {
    it(`imports ${file}`, async () => {
      const { topology } = await lab.loadScenario(file);
      expect([...topology.nodes].map(({ name }) => name)).to.deep.equal(['A', 'B', 'C']);
    });
  }
});
