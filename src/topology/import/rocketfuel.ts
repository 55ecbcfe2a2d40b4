// Rocketfuel's router maps (.cch), which list each router with its neighbours. Its weights and latencies are edge lists.
import { InputError } from '../../common/errors.js';
import { readEdgeList } from './edge-list/index.js';
import { counted, type Graph, type GraphEdge, type GraphNode, type Input } from './graph.js';
import { refuseExcess } from './limits.js';
import { linesOf } from './lines.js';

export const ROCKETFUEL_OPENING = /^(\d+\s+@\S.{0,200}->|-\d+\s+=\S+\s+r\d)/m;

/** UID @PLACE [+] [bb] (NEIGHBOURS) [&EXTERNAL] -> <UID> ... {-UID} ... =NAME rRADIUS */
const ROUTER = /^(\d+)\s+@(\S*)[^>]*->([^=]*)=/;
/** -UID =NAME rRADIUS */
const EXTERNAL = /^-\d+\s+=/;

export function readRocketfuel(input: Input): Graph {
  if (!ROCKETFUEL_OPENING.test(input.text))
    return readEdgeList({
      ...input,
      layout: {
        separator: 'blank',
        header: false,
        ...input.layout,
        columns: { source: 1, target: 2, ...input.layout?.columns },
      },
    });
  const lines = linesOf(input);
  const [nodes, edges]: [GraphNode[], GraphEdge[]] = [[], []];
  for (const { text, where } of lines.filter((line) => !EXTERNAL.test(line.text))) {
    const [, id, place, neighbours] = ROUTER.exec(text) ?? [];
    if (id === undefined) throw new InputError('a router is "UID @PLACE (COUNT) -> <UID> ... =NAME r0".', where());
    // The name that the files of weights give it.
    nodes.push({ id, label: /\p{L}/u.test(place) ? place + id : id, where });
    for (const [, target] of neighbours.matchAll(/<(\d+)>/g))
      refuseExcess(edges.push({ source: id, target, where }), 'links', input);
  }
  if (nodes.length < lines.length)
    input.notice(`Left out ${counted(lines.length - nodes.length, 'router')} of other networks.`);
  return { nodes, edges, repeats: 'reverse', reading: "one of Rocketfuel's router maps" };
}
