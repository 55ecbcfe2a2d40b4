import { expect } from 'chai';
import { XMLValidator } from 'fast-xml-parser';
import { readFileSync } from 'node:fs';
import { bench } from '#src/library/bench.js';
import { sweep } from '#src/library/sweep.js';
import { benchPage } from '#src/report/html/bench-page.js';
import { sweepPage } from '#src/report/html/sweep-page.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { launchBrowser, openPage } from '../support/browser.js';

const HOSTILE = '"><img src=x onerror=alert(1)></script>';

const hostileTriangle = () =>
  scenarioFromDocument({
    name: HOSTILE,
    links: [{ between: ['A', HOSTILE] }, { between: [HOSTILE, 'C'] }, { between: ['A', 'C'], metric: 50 }],
    flows: [{ name: HOSTILE, from: 'A', to: 'C' }],
    events: [{ at: '20ms', fail: { node: HOSTILE } }],
    duration: '80ms',
  });

/** Each plot's file, by its name. All must be well-formed. */
async function downloads(page) {
  const files = {};
  for (const button of await page.locator('.download').all()) {
    const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
    const text = readFileSync(await download.path(), 'utf8');
    expect(XMLValidator.validate(text)).to.equal(true);
    expect(text).to.include('virtual time').and.not.include('NaN').and.not.include('<img');
    files[download.suggestedFilename()] = text;
  }
  return files;
}

describe('the HTML pages of a bench and a sweep', () => {
  let browser, compared;
  before(async () => {
    browser = await launchBrowser();
    const protections = ['none', 'controller', 'remote-lfa', 'ti-lfa'];
    compared = await bench(await loadScenario('every-scheme'), { protections, trials: 4 });
  });
  after(() => browser?.close());

  it('draws a CDF for each scheme, and hides none behind another', async () => {
    const { page, trouble } = await openPage(browser, benchPage(compared));
    const [none, controller, remoteLfa, tiLfa] = await page.locator('#cdf .curve').evaluateAll((curves) =>
      curves.map((curve) => {
        const points = Array.from({ length: 500 }, (_, n) =>
          curve.getPointAtLength((n * curve.getTotalLength()) / 499),
        );
        return {
          height: curve.getBBox().height,
          risesAt: points.find(({ y }) => y < points[0].y)?.x,
          shape: curve.getAttribute('d'),
          dashOffset: curve.getAttribute('stroke-dashoffset'),
        };
      }),
    );
    expect(none.height).to.equal(0);
    expect(tiLfa.height).to.equal(controller.height).and.be.above(100);
    expect(tiLfa.risesAt).to.be.below(controller.risesAt);
    expect(tiLfa.shape).to.equal(remoteLfa.shape);
    expect(tiLfa.dashOffset).to.not.equal(remoteLfa.dashOffset);
    expect(trouble).to.deep.equal([]);
  });

  it('downloads plots that say which schemes did not recover', async () => {
    const files = await downloads((await openPage(browser, benchPage(compared))).page);
    expect(files).to.have.keys('cdf.svg', 'percentiles.svg');
    expect(files['cdf.svg']).to.include('>none (4/4 unrecovered)<').and.include('>ti-lfa<');
    expect(files['percentiles.svg']).to.include(`>${compared.series[1].switchoverMs.max} ms<`);
  });

  it("keeps a bench's names as text", async () => {
    const result = await bench(hostileTriangle(), { trials: 1, vary: [[{ label: HOSTILE, overrides: {} }]] });
    const { page, trouble } = await openPage(browser, benchPage(result));
    expect(await page.locator('h1').textContent()).to.equal(HOSTILE);
    expect(await page.locator('td').first().textContent()).to.equal(`ti-lfa, ${HOSTILE}`);
    expect(await page.locator('img').count()).to.equal(0);
    expect(trouble).to.deep.equal([]);
    expect(await downloads(page)).to.have.keys('cdf.svg', 'percentiles.svg');
  });

  it("lists a sweep's failures, with their names as text", async () => {
    const { page, trouble } = await openPage(browser, sweepPage(await sweep(hostileTriangle(), { jobs: 1 })));
    expect(await page.locator('td:first-child').allTextContents()).to.deep.equal([
      'all',
      `link A-${HOSTILE}`,
      `link ${HOSTILE}-C`,
      'link A-C',
    ]);
    expect(await page.locator('img').count()).to.equal(0);
    expect(trouble).to.deep.equal([]);
    expect(await downloads(page)).to.have.keys('outage.svg', 'stretch.svg');
  });
});
