// The browser lab, used as a student would use it.
import { readFileSync, writeFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { unzipSync } from 'fflate';
import { launchBrowser } from '../support/browser.js';
import { scratchFolder, switchover } from '../support/command.js';
import { openLab, serveLab } from '../support/lab.js';

// The command may run other schemes too, for comparison.
const comparable = ({ versions, scenario, ...result }) => ({
  ...result,
  of: versions['p4-switchover'],
  seed: scenario.seed,
  compared: undefined,
});
const commandResult = async (args, options) =>
  comparable(JSON.parse((await switchover(['emulate', ...args, '--json'], options)).stdout));

function unpack(archive) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(archive)))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

describe('the browser lab', function () {
  this.timeout(300_000);
  let browser, server, lab, page;
  const pageResult = async () => {
    await lab.tab('Timeline');
    return comparable(JSON.parse(readFileSync(await lab.saved('Save result.json'), 'utf8')));
  };

  before(async () => ([browser, server] = await Promise.all([launchBrowser(), serveLab()])));
  after(() => Promise.all([browser.close(), server.close()]));
  beforeEach(async () => ({ page } = lab = await openLab(browser, server.url)));
  afterEach(() => lab.close());

  it("gives the command's result for every built-in scenario", async () => {
    const ids = await page
      .locator('#scenario option[value^="scenario:"]')
      .evaluateAll((all) => all.map(({ value }) => value));
    expect(ids).to.have.length.at.least(14);
    for (const id of ids) {
      const [wanted] = await Promise.all([commandResult([id.replace('scenario:', '')]), lab.pick(id)]);
      expect(await pageResult(), id).to.deep.equal(wanted);
    }
  });

  it('plays, pauses and steps, and shows a wrapped packet with its label', async () => {
    expect(await lab.run()).to.equal('Switchover time: 9 ms');
    expect(await lab.text('#clock')).to.equal('497.50 ms');
    await lab.button('Step forward').click();
    expect(await lab.text('#clock')).to.equal('497.75 ms');
    await lab.button('Next event').click();
    expect(await lab.text('#caption')).to.include('link R1-R2 fails');
    await lab.button('Play').click();
    await page.locator('#clock', { hasNotText: '500.00' }).waitFor();
    await lab.button('Pause').click();

    const labelAt = async (timeMs) => {
      await lab.seek(timeMs);
      return lab.button('Trace packet 510 of voice').locator('+ .stack').textContent();
    };
    expect([await labelAt(510.25), await labelAt(510.75)]).to.deep.equal(['20003', '15003']);
    expect(await page.locator('#network .verdict').count()).to.equal(1);
  });

  it('restores a link and fails a switch at a click, and downloads files that give the same result', async () => {
    await lab.seek(600);
    await lab.after(() => lab.button('Restore link R1-R2').click());
    await lab.seek(800.1);
    await lab.after(() => lab.button('Fail switch R6').click());
    expect(await lab.text('#clock')).to.equal('800.10 ms');
    expect(await lab.text('.events'))
      .to.include('link R1-R2 is repaired')
      .and.to.include('switch R6 fails');
    await lab.button('Restore switch R6').waitFor();
    expect(await commandResult(['ring8.yaml'], { cwd: unpack(await lab.saved('Download')) })).to.deep.equal(
      await pageResult(),
    );
  });

  it('compares a scheme with the last run, and draws the plots', async () => {
    const { switchoverMs } = await commandResult(['ring8', '--protection', 'controller']);
    expect(await lab.after(() => page.selectOption('#scheme', 'controller'))).to.equal(
      `Switchover time: ${switchoverMs} ms`,
    );
    expect(await lab.text('#change')).to.equal(`${switchoverMs - 9} ms more than the last run`);
    expect(await lab.text('.figures')).to.match(/scheme\s+ring\s+controller/);
    await lab.tab('Plots');
    expect(await page.locator('figure svg').count()).to.equal(4);
  });

  it('steps through a clicked packet with its P4 line lit, and shows a switch', async () => {
    await lab.seek(510.75);
    await lab.button('Trace packet 510 of voice').locator('.flow-shape').click();
    await page.locator('.hops [aria-pressed=true]', { hasText: 'R1' }).waitFor();
    expect(await lab.text('.steps [aria-current] mark')).to.match(/^entry: label=20003 → swap\(/);
    expect(await lab.text('.trace .cm-activeLine')).to.include('table ring_lfib');
    await lab.button('Next step').click();
    expect(await lab.text('.trace .cm-activeLine')).to.include('action swap(');

    await lab.button('Fail switch R1').click({ button: 'right' });
    await page.locator('summary', { hasText: 'ring_lfib' }).click();
    expect(await lab.text('#panel-switch'))
      .to.match(/port_hold\s+\[\d+\]=\d+/)
      .and.to.include('label=20003');
  });

  it('marks errors at their place, runs edited P4, and keeps it over a reload, in a link and in a download', async () => {
    await lab.tab('Scenario');
    await lab.replace('to: R3', 'to: R33');
    expect(await lab.text('.cm-lintRange-error')).to.equal('R33');
    expect(await lab.run()).to.equal('This could not run');
    expect(await lab.text('#detail')).to.match(/^ring8\.yaml:\d+:\d+: .*Did you mean "R3"/);
    await lab.replace('R33', 'R3');

    await lab.tab('P4');
    await lab.replace('backup_swap();', 'backup_swop();');
    expect(await lab.text('#panel-p4 .cm-lintRange-error')).to.equal('backup_swop');
    await lab.replace('backup_swop();', '');
    const sentence = await lab.after(() => page.keyboard.press('Control+Enter'));
    expect(sentence).to.include('traffic was not rerouted');
    expect(await lab.text('#change')).to.equal('last run: 9 ms');
    expect(await commandResult(['ring8.yaml'], { cwd: unpack(await lab.saved('Download')) })).to.deep.equal(
      await pageResult(),
    );

    await page.reload();
    expect(await lab.settled()).to.equal(sentence);
    await lab.button('Share').click();
    await page.locator('dialog[open]').waitFor();
    const friend = await openLab(browser, await page.inputValue('#link'));
    expect(await friend.settled()).to.equal(sentence);
    await friend.close();
    await lab.button('Close').click();
    expect(await lab.after(() => lab.button('Reset').click())).to.equal('Switchover time: 9 ms');
    expect(await lab.after(() => lab.button('Undo').click())).to.equal(sentence);
  });

  it('opens a topology that is dropped on it', async () => {
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(['from,to\nA,B\nB,C\nC,D\nD,A\nA,C\n'], 'kite.csv'));
      return transfer;
    });
    expect(await lab.after(() => page.dispatchEvent('#network', 'drop', { dataTransfer }))).to.match(
      /^Switchover time/,
    );
    expect(await page.locator('.link').count()).to.equal(5);
    expect(await page.title()).to.equal('kite · Switchover lab');
  });

  it('stops a run that would take hours, and answers meanwhile', async () => {
    await lab.open({
      'long.yaml': 'topology: ring:8\nflows: [{ from: R0, to: R3, rate: 10000pps }]\nduration: 50min\n',
    });
    await page.getByText('Sending traffic:').waitFor({ timeout: 60_000 });
    await lab.tab('P4');
    await lab.editor.getByText('#include').first().waitFor();
    await lab.button('Stop').click();
    expect(await lab.settled()).to.equal('Stopped');
    expect(await lab.pick('scenario:ring8')).to.equal('Switchover time: 9 ms');
  });

  it('checks a lesson as the command does, before and after it is solved', async () => {
    const checks = async () => {
      await lab.button('Check').click();
      await page.locator('.checks [data-tone]').first().waitFor({ timeout: 60_000 });
      const shown = (await page.locator('.checks li').allInnerTexts()).filter((line) => /^[✓✗]/.test(line));
      const { stdout } = await switchover(['lesson', 'check', 'ti-lfa', '--dir', unpack(await lab.saved('Download'))]);
      const printed = stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => line.replace(/^yes +/, '✓ Passed: ').replace(/^no +/, '✗ Failed: '));
      expect(shown).to.deep.equal(printed);
      return shown.join('\n');
    };
    await lab.tab('Lessons');
    await page.getByRole('link', { name: 'TI-LFA' }).first().click();
    await lab.after(() => lab.button('Start the exercise').click());
    expect(await checks()).to.include('Failed');

    await page
      .getByRole('button', { name: /^Edit / })
      .first()
      .click();
    expect(await lab.text('#panel-p4 .cm-activeLine')).to.include('TODO');
    const file = await page.getByLabel('P4 file').inputValue();
    await page.keyboard.press('Control+a');
    await page.keyboard.insertText(readFileSync(new URL(`../../p4/${file}`, import.meta.url), 'utf8'));
    expect(await checks()).not.to.include('Failed');
  });
});
