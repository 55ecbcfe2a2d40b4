import { expect } from 'chai';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileFile } from '#src/compiler/index.js';
import { preprocess } from '#src/compiler/syntax/preprocessor.js';
import { scratchFolder } from '../support/command.js';
import { expectError } from '../support/compiler.js';
import { v1model } from '../support/switch.js';

function expand(text, defines = {}) {
  const tokens = preprocess(text, 'test.p4', { includePaths: [], defines, sources: new Map(), warn() {} });
  return tokens
    .slice(0, -1)
    .map((token) => token.text)
    .join(' ');
}

// Each expected text is what a C preprocessor gives.
const EXPANSIONS = [
  ['#define A 1\nA AB "A"', '1 AB "A"'],
  ['#define A 1 \\\n + 2 // no\nA', '1 + 2'],
  ['#define A 1\n#undef A\nA', 'A'],
  ['#define A A + B\n#define B A\nA', 'A + A'],
  ['#define F(x, y) y x\nF((1, 2),\n F(3, 4)) F', '4 3 ( 1 , 2 ) F'],
  ['#define F (x) x\nF', '( x ) x'],
  ['#define S(x) #x\nS(a  +b "c")', '"a +b \\"c\\""'],
  ['#define J(a, b) a ## b\n#define N 8\n#define K(a, b) J(a, b)\nJ(N, w1) K(N, w1) J(, x) J(x, )', 'Nw1 8w1 x x'],
  ['#define V(a, ...) a(__VA_ARGS__)\nV(f, 1, 2) V(g)', 'f ( 1 , 2 ) g ( )'],
  ['#define G F\n#define F(x) [x]\nG(1)', '[ 1 ]'],
  ["#if 0\n it's #broken\n#if 1\na\n#else\nb\n#endif\n#elif 1\nc\n#else\nd\n#endif", 'c'],
  ['#define A\n#if defined A && !defined(B) && UNSET == 0\nyes\n#endif', 'yes'],
  ['#if 1 & 2 == 2\nyes\n#endif', 'yes'],
  ['#if 010 == 8 && 0x10 >> 2 == 4 && (0 ? 1 / 0 : -1) < 0\nyes\n#endif', 'yes'],
  ['/* a\n b */ #define A 1\nA __LINE__', '1 3'],
];

const ERRORS = [
  ['#»ifdef A', 'this #ifdef has no #endif.'],
  ['#»endif', 'this #endif has no #if.'],
  ['#if 1\n#else\n#»elif 1\n#endif', '#elif cannot follow #else.'],
  ['#include »<v1modl.p4>', 'cannot find the include file "v1modl.p4". Did you mean "v1model.p4"?'],
  ['#define F(x) x\n»F(1, 2)', 'macro F takes 1 argument, not 2.'],
  ['#define F(x) x\n»F(1', 'the call of macro F has no closing ")".'],
  ['#if 1 »/ 0\n#endif', 'division by zero.'],
  ['#»error too old', '#error too old'],
  ['#define BAD true\nconst bit<8> X = »BAD;', 'the value of X must be bit<8>, not bool.'],
];

describe('the preprocessor', () => {
  for (const [text, expected] of EXPANSIONS) {
    it(`expands ${JSON.stringify(text)}`, () => expect(expand(text)).to.equal(expected));
  }
  for (const [marked, reason] of ERRORS) it(`reports: ${reason}`, () => expectError(marked, reason));

  it('takes macros from its options', () => {
    expect(expand('#ifdef N\nN\n#endif', { N: 4 })).to.equal('4');
  });

  it('looks beside the including file, then in the include paths, and reports errors in the file that has them', () => {
    const folder = scratchFolder();
    const [main, near, far] = ['main.p4', 'near.p4', join('lib', 'far.p4')].map((name) => join(folder, name));
    const options = { includePaths: [join(folder, 'lib')] };
    mkdirSync(join(folder, 'lib'));
    writeFileSync(main, v1model({ types: '#include "near.p4"\n#include "near.p4"', ingress: 'hdr.h.a = FAR;' }));
    writeFileSync(near, '#pragma once\n#include <far.p4>');
    writeFileSync(far, 'const bit<8> FAR = 1;');
    expect(compileFile(main, options).sources.map(({ path }) => path)).to.include.members([main, near, far]);

    writeFileSync(far, '\nconst bit<8> FAR = NEAR;');
    expect(() => compileFile(main, options)).to.throw(`${far}:2:20: "NEAR" is not declared.`);
    writeFileSync(far, '#include "far.p4"');
    expect(() => compileFile(main, options)).to.throw(`${far}:1:10: includes nest more than 50 deep.`);
  });
});
