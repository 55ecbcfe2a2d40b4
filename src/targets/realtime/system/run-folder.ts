// A run's private folder, for its sockets and captures. It is all that a killed run can leave behind.
import { once } from 'node:events';
import { accessSync, constants, lstatSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const PREFIX = 'p4-switchover-';
const NAME = /^p4-switchover-[A-Za-z0-9]{6}$/;
/** The run listens here for as long as it lives. Unlike a process ID, that cannot be mistaken for another's. */
const OWNER_SOCKET = 'owner.sock';
/** A socket's whole path must fit in 107 bytes. */
const MAX_PARENT = 64;

/** Best first. A write to memory never waits for a disk, and a switch writes its captures between packets. */
function parents(): string[] {
  const preferred = process.env.TMPDIR ? [tmpdir(), '/dev/shm'] : ['/dev/shm', tmpdir()];
  return [...new Set([...preferred, '/tmp'])].filter((folder) => {
    try {
      accessSync(folder, constants.W_OK);
      return Buffer.byteLength(folder) <= MAX_PARENT && /^[\w./-]+$/.test(folder);
    } catch {
      return false;
    }
  });
}

export class RunFolder {
  private constructor(
    readonly path: string,
    private readonly owner: Server,
  ) {}

  /** Only this user can open it. */
  static async create(): Promise<RunFolder> {
    await removeAbandonedFolders();
    const path = mkdtempSync(resolve(parents()[0] ?? tmpdir(), PREFIX));
    const owner = createServer((visitor) => visitor.destroy()).unref();
    await once(owner.listen(join(path, OWNER_SOCKET)), 'listening');
    return new RunFolder(path, owner);
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
    this.owner.close();
  }
}

/** Removes the folders of this user's runs that were killed, and gives their paths. */
export async function removeAbandonedFolders(): Promise<string[]> {
  const removed: string[] = [];
  for (const parent of parents()) {
    for (const path of readdirSync(parent)
      .filter((name) => NAME.test(name))
      .map((name) => join(parent, name))) {
      if (!(await isAbandoned(path))) continue;
      rmSync(path, { recursive: true, force: true });
      removed.push(path);
    }
  }
  return removed;
}

async function isAbandoned(path: string): Promise<boolean> {
  const folder = lstatSync(path, { throwIfNoEntry: false });
  if (!folder?.isDirectory() || folder.uid !== process.getuid?.()) return false;
  if (!lstatSync(join(path, OWNER_SOCKET), { throwIfNoEntry: false })?.isSocket()) return false;
  const visitor = connect(join(path, OWNER_SOCKET));
  try {
    await once(visitor, 'connect');
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ECONNREFUSED';
  } finally {
    visitor.destroy();
  }
}
