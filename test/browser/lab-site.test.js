// The lab as a static site on someone else's server, with awkward input, and for users of keyboards and screen readers.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import axe from 'axe-core';
import { expect } from 'chai';
import { openingOf } from '#src/web/opening.js';
import { packWork } from '#src/web/share-link.js';
import { launchBrowser } from '../support/browser.js';
import { ROOT, scratchFolder, switchover } from '../support/command.js';
import { openLab, serveLab } from '../support/lab.js';

const PATH = '/courses/net 101/lab/';
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
const TABS = ['Timeline', 'Plots', 'Scenario', 'P4', 'Packet', 'Switch', 'Lessons'];

describe('the lab as a static site', function () {
  this.timeout(300_000);
  const site = new Map();
  let browser, server, url, lab, policy;

  before(async () => {
    const folder = scratchFolder();
    const { exitCode, stderr } = await switchover(['web', 'erp-hairpin', '--out', folder]);
    expect(exitCode, stderr).to.equal(0);
    for (const name of readdirSync(folder, { recursive: true }).filter(extname))
      site.set(name, readFileSync(join(folder, name)));
    server = createServer((request, response) => {
      const name = decodeURI(request.url).replace(PATH, '') || 'index.html';
      const headers = { 'Content-Type': TYPES[extname(name)] ?? 'text/plain', 'Content-Security-Policy': policy };
      response.writeHead(site.has(name) ? 200 : 404, headers).end(site.get(name));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    url = encodeURI(`http://127.0.0.1:${server.address().port}${PATH}`);
    browser = await launchBrowser();
  });
  after(async () => {
    await browser.close();
    server.close();
  });
  beforeEach(() => (policy = "default-src 'self'; script-src 'self' 'unsafe-eval'"));
  afterEach(async () => {
    await lab?.close();
    lab = undefined;
  });

  it('is under 1.5 MB compressed', () => {
    expect([...site.values()].reduce((sum, bytes) => sum + gzipSync(bytes).length, 0)).to.be.below(1.5e6);
  });

  it('opens on its scenario under any path, and on another that a link names', async () => {
    lab = await openLab(browser, url);
    expect(await lab.page.inputValue('#scenario')).to.equal('scenario:erp-hairpin');
    expect(await lab.run()).to.match(/^Switchover time: \d+ ms$/);
    expect(await lab.after(() => lab.page.goto(`${url}#scenario=ring8`))).to.equal('Switchover time: 9 ms');
  });

  it("runs a lab of one's own, with its writes", async () => {
    const own = await serveLab(await openingOf(join(ROOT, 'examples/port-status/lab.yaml'), {}, 'v1model'));
    try {
      lab = await openLab(browser, own.url);
      expect(await lab.run()).to.equal('Switchover time: 20 ms');
      await lab.tab('Timeline');
      expect(await lab.text('.events')).to.include('s0 is given down.yaml for port 2');
    } finally {
      await own.close();
    }
  });

  it("says so if the server's policy forbids compiling", async () => {
    policy = "default-src 'self'";
    lab = await openLab(browser, url);
    expect(await lab.text('#detail')).to.include("must allow 'unsafe-eval' for worker.js");
    lab.trouble.length = 0;
  });

  it('says that a link is damaged, and opens its own scenario', async () => {
    lab = await openLab(browser, `${url}#work=eJyrVipOTs1L`);
    expect(await lab.text('#toast')).to.include('This link is damaged');
    expect(await lab.settled()).to.match(/^Switchover time/);
  });

  it('keeps awkward names from a link as text, in every view', async () => {
    const names = [
      '<img src=x onerror=alert(1)>',
      '"\'></svg><script>alert(2)</script>',
      '__proto__',
      '${alert(3)} 東京',
    ];
    const links = names.map((name, index) => ({ between: [name, names[(index + 1) % names.length]] }));
    const flows = [{ name: '<b id=made>', from: names[0], to: names[1] }];
    const scenario = '<i id=made>.yaml';
    const text = JSON.stringify({
      description: '<u id=made>',
      protection: 'ring',
      links,
      flows,
      events: [],
      duration: '300ms',
    });
    lab = await openLab(
      browser,
      `${url}#work=${await packWork({ scenario, files: { [scenario]: text }, lesson: '<s id=made>' })}`,
    );
    await lab.seek(100);
    expect(await lab.after(() => lab.button(`Fail link ${names[0]}-${names[1]}`).click())).to.match(/^Switchover time/);
    expect(await lab.text('.events'))
      .to.include(names[0])
      .and.to.include(names[1]);
    await lab.tab('Packet');
    await lab.button('Next lost packet').click();
    expect(await lab.text('.outcome')).to.include(`<b id=made>: lost on link ${names[0]}`);
    for (const tab of TABS) {
      await lab.tab(tab);
      expect(await lab.page.locator('#made, img[src=x], body script').count(), tab).to.equal(0);
    }
  });

  it('is worked by keyboard alone', async () => {
    lab = await openLab(browser, `${url}#scenario=ring8`);
    const { keyboard } = lab.page;
    const focused = () =>
      lab.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
    const pressUntil = async (key, wanted) => {
      for (let presses = 0; !wanted.test(await focused()); presses++) {
        expect(presses, `${key} reaches ${wanted}`).to.be.below(40);
        await keyboard.press(key);
      }
    };
    await pressUntil('Tab', /^Fail switch R0/);
    await pressUntil('ArrowRight', /^Fail link R5-R6/);
    await lab.after(() => keyboard.press('Enter'));
    expect(await focused()).to.equal('Restore link R5-R6');
    await keyboard.press('.');
    await pressUntil('ArrowRight', /^Trace packet/);
    await keyboard.press('Enter');
    await lab.page.locator('.steps [aria-current]').waitFor();
    await pressUntil('Tab', /^Packet$/);
    await pressUntil('ArrowLeft', /^P4$/);
    await pressUntil('Tab', /^$|Resilient MPLS/);
    await pressUntil('Shift+Tab', /^P4$/);
  });

  for (const colorScheme of ['light', 'dark']) {
    it(`passes an accessibility check, and fits 1280 by 720, in every tab of the ${colorScheme} theme`, async () => {
      lab = await openLab(browser, `${url}#lesson=wrap`, { colorScheme });
      const { page } = lab;
      await lab.tab('Packet');
      await lab.button('Next packet').click();
      await page.locator('.steps [aria-current]').waitFor();
      await page.evaluate(axe.source);
      const ready = { Switch: 'summary', Lessons: 'article pre', Scenario: '.cm-line', P4: '.cm-line' };
      for (const tab of TABS) {
        await lab.tab(tab);
        if (ready[tab]) await page.locator(`[role=tabpanel]:not([hidden]) ${ready[tab]}`).first().waitFor();
        const { violations } = await page.evaluate(() =>
          window.axe.run({ preload: false, resultTypes: ['violations'] }),
        );
        expect(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
          tab,
        ).to.deep.equal([]);
        const size = await page.evaluate(() => [
          document.documentElement.scrollWidth,
          document.documentElement.scrollHeight,
        ]);
        expect(size, tab).to.deep.equal([1280, 720]);
      }
    });
  }
});
