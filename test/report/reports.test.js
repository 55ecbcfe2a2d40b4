import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { resultCsvs, toCsv } from '#src/report/csv.js';
import { html } from '#src/report/html/markup.js';
import { headline } from '#src/report/headline.js';
import { ringPicture } from '#src/report/text/ring-picture.js';
import { stripVTControlCharacters } from 'node:util';
import { runSquare } from '../support/square.js';

describe('CSV', () => {
  it('keeps names as text, and numbers as numbers', () => {
    const names = ['=1+1', '@SUM(A1)', '-x', 'a,"b"\nc', 'a;=b'];
    const rows = parse(toCsv(names.map((name) => ({ name, value: -1 }))), { columns: true });
    expect(rows.map(({ name }) => name)).to.deep.equal(["'=1+1", "'@SUM(A1)", "'-x", 'a,"b"\nc', 'a;=b']);
    expect(rows[0].value).to.equal('-1');
  });

  it('says on every row which target and clock it came from', async () => {
    const result = await runSquare();
    const tables = Object.values(resultCsvs(result)).map((text) => parse(text, { columns: true }));
    for (const row of tables.flat()) expect(row).to.include({ target: 'embedded', clock: 'virtual' });
    expect(tables[0][0]).to.include({ lost: String(result.flows[0].lost), paths: 'A > B > C | A > D > C' });
  });
});

describe('markup', () => {
  it('escapes strings, but not other markup', () => {
    expect(html`<p title="${'"\''}">${['<&>', html`<b></b>`, false]}</p>`.text).to.equal(
      '<p title="&#34;&#39;">&#60;&#38;&#62;<b></b></p>',
    );
  });
});

describe('the headline', () => {
  it('gives no time for a run that the host spoiled', async () => {
    const result = { ...(await runSquare()), noise: { spoiled: true, reasons: ['the host stalled'] } };
    expect(headline(result).text).to.equal('No switchover time: the host spoiled this run');
  });
});

describe('the picture of a ring', () => {
  function picture(nodes, failed) {
    const links = nodes.map((node, index) => ({
      name: `L${index}`,
      between: [node, nodes[(index + 1) % nodes.length]],
    }));
    return ringPicture({ topology: { nodes, links }, timeline: [{ kind: 'failed', ...failed }] }).map(
      stripVTControlCharacters,
    );
  }

  it('closes an odd ring', () => {
    expect(picture([...'ABCDE'], { links: ['L2'] })).to.deep.equal([
      'A ───── B ───── C',
      '│               ╳',
      'E ───────────── D',
    ]);
    expect(picture([...'ABC'], { links: ['L0'] })).to.deep.equal(['A ──╳── B', '│       │', 'C ──────┘']);
  });

  it('marks a dead switch', () => {
    expect(picture([...'ABCD'], { nodes: ['B'] })[0]).to.equal('A ─────── ╳B╳');
  });
});
