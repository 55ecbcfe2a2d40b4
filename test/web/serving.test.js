// What a site opens on, and the server that serves it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'yaml';
import { openingOf } from '#src/web/opening.js';
import { serveSite } from '#src/web/server.js';
import { scratchFolder } from '../support/command.js';

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text.replaceAll('FOLDER', folder));
  }
  return folder;
}

describe('what a site opens on', () => {
  const files = {
    'labs/one.yaml': '# Mine\ntopology: ../nets/net.csv\np4: mine.p4\n',
    'labs/mine.p4': '#include <core.p4>\n#include "parts/a.p4"\n',
    'labs/parts/a.p4': '// A\n',
    'nets/net.csv': 'from,to\nA,B\nB,C\nC,A\n',
  };
  const opened = async (name, overrides = {}) => (await openingOf(name, overrides, 'v1model')).workspace;

  it('is a built-in scenario by its name', async () => {
    expect(await openingOf('abilene', {}, 'v1model')).to.deep.equal({ builtIn: 'abilene' });
  });

  it('is a scenario as it was written, with the files that it names and no other', async () => {
    const folder = folderWith({ ...files, 'labs/marks.txt': 'private' });
    expect(await opened(join(folder, 'labs/one.yaml'))).to.deep.equal({
      scenario: 'labs/one.yaml',
      files,
      arch: 'v1model',
    });
  });

  it('keeps no absolute path', async () => {
    const folder = folderWith({ ...files, 'two.yaml': 'topology: FOLDER/nets/net.csv\np4: FOLDER/labs/mine.p4\n' });
    const workspace = await opened(join(folder, 'two.yaml'));
    expect(workspace.files).to.have.all.keys('two.yaml', 'mine.p4', 'parts/a.p4');
    expect(JSON.stringify(workspace)).not.to.include(folder);
  });

  it('takes a generator, and flags', async () => {
    const { scenario, files: texts } = await opened('ring:5', { seed: 7 });
    expect(Object.keys(texts)).to.deep.equal([scenario]);
    expect(parse(texts[scenario])).to.include({ seed: 7 }).and.to.have.property('links').with.length(5);
  });
});

describe("the lab's server", () => {
  let server;
  const statusOf = (path, headers) =>
    new Promise((resolve) => get(server.url, { path, headers }, (response) => resolve(response.resume().statusCode)));
  before(
    async () =>
      (server = await serveSite(
        new Map([
          ['index.html', Buffer.from('lab')],
          ['worker.js', Buffer.of()],
        ]),
        0,
      )),
  );
  after(() => server.close());

  it('serves the site on loopback, and nothing else', async () => {
    expect(server.url).to.match(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await (await fetch(`${server.url}?x`)).text()).to.equal('lab');
    expect(await statusOf('/../package.json')).to.equal(404);
    expect(await statusOf('/', { host: 'lab.example' })).to.equal(403);
    expect((await fetch(server.url, { method: 'POST' })).status).to.equal(405);
  });

  it('lets the worker reach nothing', async () => {
    expect((await fetch(`${server.url}worker.js`)).headers.get('content-security-policy')).to.include(
      "default-src 'none'",
    );
  });

  it('says that a port is in use', async () => {
    const port = Number(new URL(server.url).port);
    expect(await serveSite(new Map(), port).catch((error) => error.message)).to.include(`port ${port} is in use`);
  });
});
