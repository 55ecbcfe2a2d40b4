// The last release, which is compared with to catch a slowdown.
import { execa } from 'execa';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ROOT, scratchFolder } from '../../test/support/command.js';

const RELEASED = '081f2f6';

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

function stop(message) {
  console.error(message);
  process.exit(2);
}
