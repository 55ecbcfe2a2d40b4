import { expect } from 'chai';
import { XMLValidator } from 'fast-xml-parser';
import { readFileSync } from 'node:fs';
import { emulate } from '#src/library/emulate.js';
import { resultPage } from '#src/report/html/result-page.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { launchBrowser, openPage } from '../support/browser.js';
import { runSquare } from '../support/square.js';

describe('the HTML page of a run', () => {
  let browser;
  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());

  async function open(name) {
    const result = await emulate(await loadScenario(name));
    return { result, ...(await openPage(browser, resultPage(result))) };
  }

  /** What the first flow is doing at each step through the run, without repeats. */
  async function story(page, { name, to }) {
    const roles = [];
    await page.locator('#time').fill('0');
    for (let step = 0; step < 60; step++) {
      await page.locator('#next').dispatchEvent('click');
      const doing = (await page.locator('#doing').textContent())
        .split(' · ')
        .filter((part) => part.startsWith(`${name} to ${to}:`));
      roles.push(...doing.map((part) => part.split(': ')[1]));
    }
    return [...new Set(roles)];
  }

  it('shows traffic wrap and then steer as time moves', async () => {
    const { page, trouble, result } = await open('ring8');
    expect(await story(page, result.flows[0])).to.deep.equal(['primary', 'wrap', 'steer']);
    for (const [time, crosses] of [
      ['400', 0],
      ['600', 1],
    ]) {
      await page.locator('#time').fill(time);
      expect(await page.locator('.failure:visible').count()).to.equal(crosses);
    }
    expect(trouble).to.deep.equal([]);
  });

  it('shows a receiver switch feeds', async () => {
    const { page, result } = await open('rfc9860-fig2');
    expect(await story(page, result.flows[0]))
      .to.have.length(2)
      .and.deep.equal(result.flows[0].pathUse.map(({ role }) => role));
  });

  it('downloads every plot as an SVG that says which clock it used', async () => {
    const { page } = await open('ring8');
    const buttons = await page.locator('.download').all();
    expect(buttons).to.have.length(5);
    for (const button of buttons) {
      const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
      const text = readFileSync(await download.path(), 'utf8');
      expect(download.suggestedFilename()).to.match(/^[a-z-]+\.svg$/);
      expect(XMLValidator.validate(text)).to.equal(true);
      expect(text).to.include('virtual time').and.not.include('NaN');
    }
  });

  it('plots packets from before the failure on long links', async () => {
    const result = await emulate(await loadScenario('every-scheme', { defaults: { delay: '10ms' } }));
    const { page } = await openPage(browser, resultPage(result));
    const failedAt = Number(await page.locator('#latency text', { hasText: 'failed' }).getAttribute('x'));
    const sentAt = await page
      .locator('#latency g:first-of-type circle')
      .evaluateAll((dots) => dots.map((dot) => dot.cx.baseVal.value));
    expect(sentAt.filter((x) => x < failedAt)).to.have.length.above(10);
  });

  it('keeps names from a file as text', async () => {
    const name = '"><img src=x onerror=alert(1)></script>';
    const result = await runSquare({
      name,
      links: [{ between: ['A', name] }, { between: [name, 'C'] }, { between: ['A', 'C'], metric: 50 }],
      flows: [{ name, from: 'A', to: 'C' }],
      events: [{ at: '100ms', fail: { node: name } }],
    });
    const { page, trouble } = await openPage(browser, resultPage(result));
    expect(await page.locator('h1').textContent()).to.equal(name);
    expect(await page.locator('#doing').textContent()).to.include(name);
    expect(await page.locator('img').count()).to.equal(0);
    expect(trouble).to.deep.equal([]);
  });
});
