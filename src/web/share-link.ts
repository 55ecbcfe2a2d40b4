// A workspace as text for a link's fragment, which no browser sends to a server: JSON, in zlib's format, in base64url.
import { InputError } from '../common/errors.js';
import { checkedWorkspace, MAX_WORKSPACE_BYTES, MAX_WORKSPACE_MIB, type Workspace } from './workspace.js';

const LINK_VERSION = 1;

export async function packWork(workspace: Workspace): Promise<string> {
  const json = new Blob([JSON.stringify({ version: LINK_VERSION, ...workspace })]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer();
  const binary = Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join('');
  return btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export async function unpackWork(text: string): Promise<Workspace> {
  let value: { version?: unknown } | null;
  try {
    const packed = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));
    value = JSON.parse(await inflated(packed));
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError('this link is damaged. Was it cut short when it was copied?');
  }
  if (Number(value?.version) > LINK_VERSION) throw new InputError('this link is from a newer p4-switchover.');
  return checkedWorkspace(value, 'this link');
}

/** A short link can hold a great deal, so the size is checked as it grows. */
async function inflated(packed: Uint8Array<ArrayBuffer>): Promise<string> {
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate')).getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    // JSON's escapes and UTF-8 may take more bytes than the text has characters.
    if ((size += read.value.length) > 3 * MAX_WORKSPACE_BYTES) {
      await reader.cancel();
      throw new InputError(`this link holds more than the limit of ${MAX_WORKSPACE_MIB} MiB.`);
    }
    chunks.push(read.value);
  }
  return new Blob(chunks).text();
}
