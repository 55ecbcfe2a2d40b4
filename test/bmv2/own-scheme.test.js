import { expect } from 'chai';
import { join } from 'node:path';
import { ROOT, switchover } from '../support/command.js';

const example = (file) => join(ROOT, 'examples/arborescences', file);

describe('a scheme file on BMv2', function () {
  this.timeout(600_000);

  it('is benched with an unspoiled time, within 2 ms of the embedded one', async () => {
    const flags = ['--scheme', example('scheme.js'), '--target', 'embedded,bmv2', '--trials', '2', '--json'];
    const { stdout, stderr, exitCode } = await switchover(['bench', example('petersen.yaml'), ...flags]);
    expect(exitCode, stderr).to.equal(0);
    const [embedded, real] = JSON.parse(stdout).series;
    expect(real).to.include({ protection: 'arborescences', target: 'bmv2', spoiled: 0, unrecovered: 0 });
    expect(real.switchoverMs.median).to.be.closeTo(embedded.switchoverMs.median, 2);
  });
});
