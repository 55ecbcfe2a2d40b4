// Random sequences of events on small random networks, for fast-check. A case is plain numbers, so that it shrinks well;
// `documentOf` makes a scenario of it.
import fc from 'fast-check';

const KINDS = ['fail', 'fail', 'one-way', 'restore', 'restore', 'flap', 'degrade', 'join', 'leave', 'subscribe'];

/** Time for the last event to be detected, waited out and reconverged on, a Join at a time. */
const SETTLING_MS = 220;

const pick = (list, index) => list[index % list.length];
const place = fc.nat(23);
const metric = fc.constantFrom(1, 1, 2, 3, 10);
const rarely = fc.constantFrom(false, false, false, true);

const link = fc.record({ metric, back: fc.option(metric, { freq: 2 }), srlg: rarely });
const event = fc.record({
  kind: fc.constantFrom(...KINDS),
  subject: fc.constantFrom('link', 'link', 'link', 'node', 'srlg'),
  place,
  afterMs: fc.constantFrom(40, 1, 7, 18, 70),
});

export function casesOf(protection) {
  return fc.record({
    protection: fc.constant(protection),
    cycle: fc.array(link, { minLength: 3, maxLength: 7, size: 'max' }),
    isOpen: rarely,
    chords: fc.array(fc.record({ from: place, step: place, link }), { maxLength: 3, size: 'max' }),
    // A switch off the cycle, with a link to each of these.
    uplinks: fc.array(place, { maxLength: 2 }),
    pairs: fc.array(fc.tuple(place, place), { minLength: 1, maxLength: 4, size: 'max' }),
    listed: fc.option(place, { freq: 2 }),
    events: fc.array(event, { minLength: 2, maxLength: 4, size: 'max' }),
    isMended: rarely,
    protect: fc.constantFrom('link', 'node', 'srlg'),
    variant: fc.constantFrom('mpls', 'mpls', 'srv6', 'tna'),
    select: fc.constantFrom('link', 'silence', 'first-copy'),
    guard: fc.constantFrom('label', 'ttl-exact', 'ttl-2n'),
    reconverges: fc.boolean(),
    onPortEvents: rarely,
    waitsLong: fc.boolean(),
    seed: fc.integer({ min: 1, max: 9 }),
  });
}

export const archOf = ({ variant }) => (variant === 'tna' ? 'tna' : 'v1model');

export function documentOf(chosen) {
  const { protection, variant, reconverges, onPortEvents, waitsLong } = chosen;
  const network = networkOf(chosen);
  const flows = flowsOf(chosen, network);
  const { events, lastMs } = eventsOf(chosen, network, flows);
  return {
    protection,
    ...(protection === 'ring' ? { ring: { guard: chosen.guard } } : { protect: chosen.protect }),
    ...(variant === 'srv6' && protection !== 'ring' && { dataplane: 'srv6' }),
    ...(reconverges && !['none', 'controller'].includes(protection) && { reconverge: '5ms' }),
    detection: {
      mode: onPortEvents ? 'port-down' : 'hello',
      interval: '5ms',
      waitToRestore: waitsLong ? '10s' : '20ms',
    },
    controller: { delay: '4ms' },
    defaults: { bandwidth: '1Gbps' },
    ...network,
    flows,
    events,
    duration: `${lastMs + SETTLING_MS}ms`,
    seed: chosen.seed,
  };
}

function networkOf({ protection, cycle, isOpen, chords, uplinks }) {
  const names = cycle.map((_, index) => `N${index}`);
  const joined = [
    ...cycle.map((each, index) => [index, index + 1, each]).slice(isOpen && protection !== 'ring' ? 1 : 0),
    ...chords.map(({ from, step, link }) => [from, from + 1 + (step % (names.length - 1)), link]),
  ].map(([from, to, { metric, back, srlg }]) => ({
    between: [pick(names, from), pick(names, to)],
    metric: back ? [metric, back] : metric,
    ...(srlg && { srlg: 'duct' }),
  }));
  const links = [...joined, ...uplinks.map((hub) => ({ between: [pick(names, hub), 'Z'], metric: 2 }))];
  const nodes = [...names, ...(uplinks.length > 0 ? ['Z'] : [])];
  return {
    nodes: nodes.map((name) => ({ name, ...(protection === 'ring' && { ring: name === 'Z' ? 'none' : 1 }) })),
    links: links.map((each, index) => ({ name: `L${index}`, ...each })),
  };
}

function flowsOf({ protection, pairs, listed, select }, { nodes, links }) {
  const flows = pairs.map(([from, step], index) => ({
    name: `f${index}`,
    from: pick(nodes, from).name,
    to: pick(nodes, from + 1 + (step % (nodes.length - 1))).name,
    rate: '200pps',
  }));
  if (protection === 'mofrr') {
    const [{ from, rate }] = flows;
    const to = [...new Set(flows.map((flow) => flow.to))].filter((name) => name !== from);
    return [{ name: 'tv', from, to, rate, group: '232.1.1.1', select }, ...flows.slice(1, 3)];
  }
  if (listed === null || !/lfa|erp/.test(protection)) return flows;
  const { between, name } = pick(links, listed);
  return [...flows, { ...flows[0], name: 'listed', segments: [{ adjacency: between, link: name }] }];
}

/** An event that makes no sense where it stands becomes a failure. */
function eventsOf({ protection, events, isMended }, { nodes, links }, flows) {
  const [written, broken, presence, membership] = [[], [], new Map(), new Map()];
  let atMs = 0;
  const add = (action) => written.push({ at: `${atMs}ms`, ...action });
  const alternate = (states, key, wanted, [on, off]) => {
    states.set(key, states.has(key) ? (states.get(key) === on ? off : on) : wanted);
    return states.get(key);
  };

  for (const { kind, subject: type, place, afterMs } of events) {
    atMs += afterMs;
    const byLink = { link: pick(links, place).name };
    const hasGroup = links.some(({ srlg }) => srlg);
    const subject =
      type === 'node' ? { node: pick(nodes, place).name } : type === 'srlg' && hasGroup ? { srlg: 'duct' } : byLink;
    if (kind === 'restore' && broken.length > 0) add({ restore: broken.splice(place % broken.length, 1)[0] });
    else if (kind === 'flap') {
      add({ flap: { ...subject, down: `${pick([3, 12, 25], place)}ms`, up: '8ms', count: 2 } });
      atMs += 2 * pick([3, 12, 25], place) + 8;
    } else if (kind === 'degrade') {
      add({ degrade: { ...byLink, capacity: pick(['5%', '50%'], place) } });
      broken.push(byLink);
    } else if ((kind === 'join' || kind === 'leave') && protection !== 'none') {
      const plugged = subject.srlg ? byLink : subject;
      const action = alternate(presence, JSON.stringify(plugged), kind, ['join', 'leave']);
      add({ [action]: action === 'leave' ? { ...plugged, drain: '10ms' } : plugged });
      if (action === 'leave') atMs += 10;
    } else if (kind === 'subscribe' && flows[0].group) {
      const receiver = pick(flows[0].to, place);
      add({ [alternate(membership, receiver, kind, ['subscribe', 'unsubscribe'])]: { flow: 'tv', receiver } });
    } else {
      add({ fail: kind === 'one-way' ? { ...byLink, oneWay: true } : subject });
      broken.push(kind === 'one-way' ? byLink : subject);
    }
  }
  if (isMended) {
    atMs += 40;
    for (const subject of broken) add({ restore: subject });
  }
  return { events: written, lastMs: atMs };
}
