// The browser lab: its size, and the time from asking for the page to ring8's result, for a visitor with no cache.
import { gzipSync } from 'node:zlib';
import { siteOf } from '#src/web/site.js';
import { serveSite } from '#src/web/server.js';
import { launchBrowser } from '../test/support/browser.js';
import { median } from './support/measured.js';

const VISITS = 5;
const MAX_MEGABYTES = 1.5;
const MAX_SECONDS = 2;

const site = await siteOf({ builtIn: 'ring8' });
const megabytes = [...site.values()].reduce((sum, bytes) => sum + gzipSync(bytes).length, 0) / 1e6;
console.log(`the site with gzip: ${megabytes.toFixed(2)} MB (at most ${MAX_MEGABYTES})`);

const [server, browser] = await Promise.all([serveSite(site, 0), launchBrowser()]);
const times = [];
try {
  for (let visit = 0; visit < VISITS; visit++) {
    const page = await browser.newPage();
    await page.goto(server.url, { waitUntil: 'commit' });
    const hasResult =
      "document.getElementById('headline')?.textContent.startsWith('Switchover time') && performance.now()";
    let ms = false;
    for (let looks = 0; !ms; looks++) {
      if (looks > 3000) throw new Error(`the lab gave no result: ${await page.innerText('#verdict')}`);
      ms = await page.evaluate(`new Promise((resolve) => setTimeout(() => resolve(${hasResult}), 20))`);
    }
    times.push(ms / 1000);
    await page.close();
  }
} finally {
  await Promise.all([browser.close(), server.close()]);
}
const each = times.map((time) => time.toFixed(2)).join(' ');
console.log(
  `from loading to ring8's result: ${median(times).toFixed(2)} s (at most ${MAX_SECONDS}), the median of ${each}`,
);
if (megabytes > MAX_MEGABYTES || median(times) > MAX_SECONDS) process.exitCode = 1;
