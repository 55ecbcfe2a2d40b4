import { expect } from 'chai';
import { execa } from 'execa';
import { once } from 'node:events';
import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../support/browser.js';
import { ROOT, scratchFolder } from '../support/command.js';
import { openLab } from '../support/lab.js';

async function tarball() {
  const folder = scratchFolder();
  const { stdout } = await execa('npm', ['pack', '--silent', '--pack-destination', folder], { cwd: ROOT });
  return join(folder, stdout.split('\n').at(-1));
}

const sources = { 'a tarball': tarball, 'a git URL': () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}` };

for (const [kind, source] of Object.entries(sources)) {
  describe(`the package, installed from ${kind}`, function () {
    this.timeout(600_000);
    const cwd = scratchFolder();

    before(async () => {
      writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
      // npm 12 takes a git URL only if it is told to.
      const env = { npm_config_allow_git: 'all' };
      await execa('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', await source()], { cwd, env });
    });

    it('runs ring8 and writes its reports', async () => {
      const { stdout } = await execa(
        join(cwd, 'node_modules/.bin/switchover'),
        ['emulate', 'ring8', '--json', '--out', 'out'],
        { cwd },
      );
      expect(JSON.parse(stdout).switchoverMs).to.be.within(6, 14);
      expect(existsSync(join(cwd, 'out/report.html'))).to.equal(true);
    });

    it('serves the browser lab, which runs there', async () => {
      const command = execa(join(cwd, 'node_modules/.bin/switchover'), ['web', '--port', '0', '--json'], {
        cwd,
        reject: false,
      });
      // The line may come before the browser has started, so listen first.
      const [[line], browser] = await Promise.all([once(createInterface(command.stdout), 'line'), launchBrowser()]);
      try {
        const lab = await openLab(browser, JSON.parse(line).url);
        expect(await lab.run()).to.equal('Switchover time: 9 ms');
        await lab.close();
      } finally {
        await browser.close();
        command.kill('SIGINT');
      }
      expect((await command).exitCode).to.equal(130);
    });

    it('runs the example of the library, and has its types', async () => {
      copyFileSync(join(ROOT, 'examples/path-protection.js'), join(cwd, 'example.js'));
      const { stdout } = await execa(process.execPath, ['example.js'], { cwd });
      expect(stdout).to.match(/^path-protection: \d+ ms/m);
      expect(existsSync(join(cwd, 'node_modules/p4-switchover/dist/index.d.ts'))).to.equal(true);
    });
  });
}
