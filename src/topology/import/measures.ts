// Each link's delay, bandwidth and metrics, from whatever its file knows of it.
import { US } from '../../common/time.js';
import type { Position } from '../topology.js';
import { counted, MAX_METRIC, type Input, type MetricSource } from './graph.js';
import type { TidyLink } from './tidy.js';

const EARTH_RADIUS_KM = 6371;
/** Light in fibre travels at two thirds of its speed in a vacuum. */
const DELAY_NS_PER_KM = 5 * US;
/** A slower circuit would be filled by the default hellos and one default flow. */
const SLOWEST_CIRCUIT_BPS = 2e6;
/** As in OSPF, a link's cost is a reference bandwidth over its own. The fastest link costs this much. */
const FASTEST_LINK_METRIC = 10;

type Notice = Input['notice'];
type Metrics = ([number, number] | undefined)[];

/** The file's own delay, or else the time that light takes. Undefined leaves the scenario's default. */
export function delaysOf(links: readonly TidyLink[], notice: Notice): (number | undefined)[] {
  const delays = links.map((link) => {
    const km = lengthOf(link);
    return link.delayNs ?? (km === undefined ? undefined : Math.max(US, Math.round((km * DELAY_NS_PER_KM) / US) * US));
  });
  const measured = links.some((link, index) => link.delayNs === undefined && delays[index] !== undefined);
  const unknown = delays.filter((delay) => delay === undefined).length;
  if (measured) notice('Delays come from distance, at 5us a kilometre.');
  if (unknown > 0 && unknown < links.length)
    notice(`For want of coordinates or a delay, the default delay is used on ${counted(unknown, 'link')}.`);
  return delays;
}

export function bandwidthsOf(links: readonly TidyLink[], notice: Notice): (number | undefined)[] {
  const isTooSlow = ({ capacityBps = Infinity }: TidyLink): boolean => capacityBps < SLOWEST_CIRCUIT_BPS;
  const slow = links.filter(isTooSlow).length;
  if (slow > 0)
    notice(`Ignored the speed of ${counted(slow, 'link')} under 2Mbps, which hellos and probes would fill.`);
  return links.map((link) => link.bandwidthBps ?? (isTooSlow(link) ? undefined : link.capacityBps));
}

/** There and back. Undefined if the file has nothing to take them from, when `source` asks for it. */
export function metricsOf(links: readonly TidyLink[], source: MetricSource, notice: Notice): Metrics | undefined {
  if (source === 'hops') return links.map(() => [1, 1]);
  if (source === 'file') return fileMetrics(links, notice);
  const values = links.map(source === 'distance' ? lengthOf : (link) => link.bandwidthBps ?? link.capacityBps);
  const known = values.filter((value) => value !== undefined).sort((a, b) => a - b);
  if (known.length === 0) return undefined;
  if (known.length < links.length) {
    notice(`The median ${source} stands in for that of ${counted(links.length - known.length, 'link')}.`);
  }
  return values.map((value = known[known.length >> 1]) => {
    const metric = wholeMetric(source === 'distance' ? value : (FASTEST_LINK_METRIC * known[known.length - 1]) / value);
    return [metric, metric];
  });
}

function fileMetrics(links: readonly TidyLink[], notice: Notice): Metrics | undefined {
  const pairs = links.map(({ metric, back }) => [metric ?? back?.metric, back?.metric ?? metric]);
  const given = pairs.flat().filter((metric) => metric !== undefined);
  if (given.length === 0) return undefined;
  const scale = scaleFor(given);
  if (scale !== 1) notice(`Metrics were multiplied by ${scale} and rounded, to make them whole numbers of 24 bits.`);
  if (given.includes(0)) notice('Metrics of 0 were raised to 1.');
  const missing = links.length - given.length / 2;
  if (missing > 0) notice(`The default metric is used on ${counted(missing, 'link')} with none.`);
  return pairs.map(([there, back]) =>
    there === undefined ? undefined : [wholeMetric(there * scale), wholeMetric(back! * scale)],
  );
}

/** The power of ten that keeps up to three decimals, as far as the largest metric allows. */
function scaleFor(metrics: readonly number[]): number {
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-6;
  const wanted = [0, 1, 2].find((power) => metrics.every((metric) => isWhole(metric * 10 ** power))) ?? 3;
  const largest = metrics.reduce((most, metric) => Math.max(most, metric));
  return 10 ** Math.min(wanted, Math.floor(Math.log10(MAX_METRIC / largest)));
}

function wholeMetric(value: number): number {
  return Math.min(MAX_METRIC, Math.max(1, Math.round(value)));
}

function lengthOf({ km, ends: [a, b] }: TidyLink): number | undefined {
  return km ?? (a.position && b.position && greatCircleKm(a.position, b.position));
}

/** The haversine formula. */
function greatCircleKm(a: Position, b: Position): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const across = Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude)) * haversine(b.longitude - a.longitude);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(haversine(b.latitude - a.latitude) + across)));
}
