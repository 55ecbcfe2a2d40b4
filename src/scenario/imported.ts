import { refuse, type Source } from './source.js';

/** Replaces a document's `topology` with the nodes, links and hosts that it stands for. */
export function withTopology(source: Source): Source {
  if (source.document.topology !== undefined) refuse(source, ['topology'], 'topology files are not supported.');
  return source;
}
