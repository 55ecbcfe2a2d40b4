// No input crashes or hangs the compiler: it gives a result, or an error with a place.
import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { InputError } from '#src/common/errors.js';
import { packagePath } from '#src/common/files/package.js';
import { seededRandom } from '#src/common/random.js';
import { compileSource } from '#src/compiler/index.js';
import { preprocess } from '#src/compiler/syntax/preprocessor.js';
import { loadProgram } from '#src/switch/index.js';
import { errorOf } from '../support/compiler.js';
import { v1model } from '../support/switch.js';

/** `MUTANTS=2000 npx mocha test/compiler/limits.test.js` looks harder. */
const MUTANTS = Number(process.env.MUTANTS ?? 15);

const chain = (count, link) => Array.from({ length: count }, (_, index) => link(index + 1, index)).join('\n');

// prettier-ignore
const EXCESSES = {
  parentheses: [{ ingress: `hdr.h.a = ${'('.repeat(50_000)}1;` }, 'this nests more than 200 deep.'],
  blocks: [{ ingress: '{'.repeat(50_000) }, 'this nests more than 200 deep.'],
  'a long sum': [{ ingress: `hdr.h.a = ${'hdr.h.a + '.repeat(20_000)}1;` }, 'this nests more than 200 deep.'],
  'a chain of structs': [{ types: `struct s0 {} ${chain(300, (n, m) => `struct s${n} { s${m} x; }`)}` }, 'this type nests more than 200 deep.'],
  'doubling structs': [{ types: `struct s0 {} ${chain(60, (n, m) => `struct s${n} { s${m} x; s${m} y; }`)}` }, 'this type has more than 65536 fields in all.'],
  'doubling macros': [{ types: `${chain(60, (n, m) => `#define M${n} M${m} M${m}`)}\nM60` }, 'the program is longer than 1000000 tokens after includes and macros.'],
  'doubling calls': [{ types: `void f0() {} ${chain(40, (n, m) => `void f${n}() { f${m}(); f${m}(); }`)}`, ingress: 'f40();' }, 'the program has more than 500000 expressions and statements once calls are inlined.'],
  'parentheses that look like casts': [{ ingress: `hdr.h.a = ${'(h_t['.repeat(40)}1${'] + 1)'.repeat(40)};` }, 'a type cannot be indexed.'],
  'a width': [{ ingress: 'bit<1000000000000> x;' }, 'a width of more than 65536 bits is not supported.'],
  'a shift': [{ types: 'const int X = 1 << 1000000000000;' }, 'this integer has more than 65536 bits.'],
  'a stack': [{ headers: 'h_t[1000000] s;' }, 'the size of a stack must be from 0 to 4096, not 1000000.'],
};

describe("the compiler's limits", () => {
  for (const [title, [parts, reason]] of Object.entries(EXCESSES)) {
    it(`stop ${title}`, () => {
      const error = errorOf(v1model(parts));
      expect(error.reason).to.equal(reason);
      expect(error.place.line).to.be.above(2);
    });
  }
});

/** The program with its includes and macros worked out, so that every part of it can be mutated. */
function tokensOf(path) {
  const options = { includePaths: [packagePath('include')], defines: {}, sources: new Map(), warn() {} };
  return preprocess(readFileSync(path, 'utf8'), path, options).slice(0, -1);
}

/** Mostly swaps a token for another of its kind, because most other changes never get past the parser. */
function mutate(tokens, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const victim = pick(tokens);
  const roll = random();
  let text = pick(tokens.filter(({ kind }) => kind === victim.kind)).text;
  if (roll < 0.1) text = '';
  else if (roll < 0.2) text = `${victim.text} ${pick(tokens).text}`;
  const spell = (token) =>
    (token.startsLine ? '\n' : token.followsSpace ? ' ' : '') + (token === victim ? ` ${text} ` : token.text);
  return tokens.map(spell).join('');
}

describe('mutations of our programs', () => {
  const programs = ['v1model', 'tna'].flatMap((arch) =>
    readdirSync(packagePath('p4', arch))
      .filter((name) => name.endsWith('.p4'))
      .map((name) => `${arch}/${name}`),
  );
  for (const program of programs) {
    it(`${program} gives a switch or a located error`, () => {
      const tokens = tokensOf(packagePath('p4', program));
      for (let seed = 1; seed <= MUTANTS; seed++) {
        try {
          loadProgram(compileSource(mutate(tokens, seededRandom(seed)), 'mutant.p4'));
        } catch (error) {
          expect(error, `seed ${seed}: ${error.stack}`).to.be.instanceOf(InputError);
          expect(error.message, `seed ${seed}`).to.match(/^mutant\.p4:\d+:\d+: /);
        }
      }
    }).timeout(MUTANTS * 4000);
  }
});
