import { expect } from 'chai';
import { serveSite } from '#src/web/server.js';
import { siteOf } from '#src/web/site.js';

export async function serveLab(opening = { builtIn: 'ring8' }) {
  return serveSite(await siteOf(opening), 0);
}

/**
 * Opens the lab as a new visitor, paused. `trouble` gathers its errors, its dialogs, what its content security policy
 * refused, and its requests to any other origin.
 */
export async function openLab(browser, url, options = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    reducedMotion: 'reduce',
    ...options,
  });
  const page = await context.newPage();
  const trouble = [];
  page.on('pageerror', (error) => trouble.push(error.stack));
  page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
  page.on('dialog', (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
  context.on(
    'request',
    (request) => new URL(request.url()).origin !== new URL(url).origin && trouble.push(request.url()),
  );
  await page.goto(url);
  const lab = new LabPage(page, trouble);
  await lab.settled();
  return lab;
}

class LabPage {
  constructor(page, trouble) {
    this.page = page;
    this.trouble = trouble;
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  tab(name) {
    return this.page.getByRole('tab', { name, exact: true }).click();
  }

  text(selector) {
    return this.page.locator(selector).innerText();
  }

  /** Waits for the run to end, and gives its sentence. */
  async settled() {
    await this.page.locator('#verdict[data-tone]:not([data-tone=busy])').waitFor({ timeout: 90_000 });
    return this.text('#headline');
  }

  /** Does something that starts a run, and gives that run's sentence. */
  async after(action) {
    await this.page.locator('#verdict').evaluate((verdict) => verdict.setAttribute('data-tone', 'busy'));
    await action();
    return this.settled();
  }

  run() {
    return this.after(() => this.button('Run').click());
  }

  pick(id) {
    return this.after(() => this.page.selectOption('#scenario', id));
  }

  open(files) {
    const given = Object.entries(files).map(([name, text]) => ({
      name,
      mimeType: 'text/plain',
      buffer: Buffer.from(text),
    }));
    return this.page.setInputFiles('#files', given);
  }

  seek(timeMs) {
    return this.page.locator('#time').fill(String(timeMs));
  }

  get editor() {
    return this.page.locator('[role=tabpanel]:not([hidden]) .cm-content');
  }

  /** Replaces the first match in the file on show, through the editor's own search. */
  async replace(old, text) {
    await this.editor.click();
    await this.page.keyboard.press('Control+Home');
    await this.page.keyboard.press('Control+f');
    await this.page.keyboard.type(old);
    await this.page.keyboard.press('Enter');
    await this.page.keyboard.press('Escape');
    await this.page.keyboard.insertText(text);
  }

  /** Presses a button that saves a file, and gives the file's path. */
  async saved(name) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.button(name).first().click()]);
    return download.path();
  }

  async close() {
    await this.page.context().close();
    expect(this.trouble).to.deep.equal([]);
  }
}
