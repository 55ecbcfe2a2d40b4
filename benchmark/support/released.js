// The released commit, which the speed targets are ratios to.
import { execa } from 'execa';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ROOT, scratchFolder } from '../../test/support/command.js';

export const RELEASED = '5561ae8';

/** The folder of a built copy: SWITCHOVER_RELEASED_DIR, or one made from this checkout's history. */
export async function releasedRoot() {
  const given = process.env.SWITCHOVER_RELEASED_DIR;
  if (given) {
    if (existsSync(join(given, 'dist', 'index.js'))) return resolve(given);
    stop(`SWITCHOVER_RELEASED_DIR is ${given}, which has no dist/index.js. Run npm ci there.`);
  }
  const folder = join(scratchFolder(), RELEASED);
  mkdirSync(folder);
  const archive = join(folder, 'source.tar');
  const { failed } = await execa('git', ['archive', '--output', archive, RELEASED], { cwd: ROOT, reject: false });
  if (failed) stop(`Git has no commit ${RELEASED} here. Fetch it, or set SWITCHOVER_RELEASED_DIR to a built copy.`);
  await execa('tar', ['-xf', archive], { cwd: folder });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  await execa(process.execPath, ['scripts/build.js'], { cwd: folder });
  return folder;
}

/** Prints how a ratio stands to its target. A miss fails the benchmark. */
export function judge(what, ratio, wanted) {
  console.log(`  ${what}: ${ratio.toFixed(1)} times (at least ${wanted} wanted)${ratio < wanted ? ', MISSED' : ''}`);
  if (ratio < wanted) process.exitCode = 1;
}

function stop(message) {
  console.error(message);
  process.exit(2);
}
