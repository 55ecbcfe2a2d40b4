import { expect } from 'chai';
import { RunError } from '#src/common/errors.js';
import { checkParsers } from '#src/targets/tofino/assembly.js';

const parser = (first, second) => `parser ingress:
  states:
    start:
      *:
        next: choose
    choose:
      ${first}:
        shift: 2
        next: one
      ${second}:
        next: end
`;

describe("the Tofino compiler's assembly", () => {
  it('passes when each state can tell its transitions apart', () => {
    expect(() => checkParsers(parser('0x8847', '0x****'), '1.2')).not.to.throw();
  });

  it('is refused when a select has been lost', () => {
    expect(() => checkParsers(parser('*', '*'), '1.2')).to.throw(
      RunError,
      /\(1\.2\) has dropped the parser's branches/,
    );
  });
});
