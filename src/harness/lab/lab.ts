import { InputError, printable } from '../../common/errors.js';
import { files, isFile } from '../../common/files/files.js';
import { longestDelayNs } from '../../common/time.js';
import { detectionTimeNs, holdTicks } from '../../controller/common-entries.js';
import { ControlPlane } from '../../controller/control-plane.js';
import { detectorWarnings } from '../../controller/detector-warnings.js';
import { programFolder } from '../../controller/programs.js';
import { schemeOf, withScheme, type Plan, type Scheme } from '../../controller/scheme.js';
import { rebootedSwitches } from '../../scenario/events.js';
import { impairedLinks } from '../../scenario/impairments.js';
import type { Flow, OwnSwitch, Scenario, ScenarioEvent } from '../../scenario/types.js';
import { takesWrites } from '../../scenario/writes.js';
import { startNetwork } from '../../targets/index.js';
import type { Architecture, Network, Program } from '../../targets/target.js';
import { refuseIfTooLarge, setupCost } from '../pacing/cost-estimate.js';
import { Faults } from './faults.js';
import { EventLog } from './event-log.js';
import { checkLinks, outwaitFalseStart } from './link-check.js';
import { architectureOf, type RunOptions } from '../options.js';
import { portWritesNs, Writes } from './writes.js';
import { showShare } from '../pacing/progress.js';
import { timeScaleOf, workloadOf } from '../pacing/time-scale.js';

const TRANSPORTS = { grpc: ' by P4Runtime over gRPC', 'in-process': ' by P4Runtime in this process, without gRPC' };

/** A live network with its entries installed and its detectors running. It can be broken and mended many times. */
export class Lab {
  readonly faults: Faults;
  readonly eventLog: EventLog;
  readonly control: ControlPlane;
  readonly writes: Writes;
  /** How long the timers are meant to have run when the first measurement starts. */
  private settlingNs = 0;

  constructor(
    /** With the network's own topology. */
    readonly scenario: Scenario,
    readonly scheme: Scheme,
    readonly plan: Plan,
    readonly program: Program,
    readonly network: Network,
    signal?: AbortSignal,
  ) {
    this.faults = new Faults(scenario);
    this.eventLog = new EventLog(scenario, network.clock, this.faults);
    this.control = new ControlPlane(scenario, network, this.eventLog, (node) => this.enablePorts(node), signal);
    this.writes = new Writes(scenario, this.control, (event, atNs) => this.schedule(event, atNs));
  }

  /** Lets time pass. */
  wait(durationNs: number): Promise<void> {
    return this.network.clock.runUntil(this.network.clock.now() + durationNs);
  }

  /** Lets time pass as part of setting up. */
  settle(durationNs: number): Promise<void> {
    this.settlingNs += durationNs;
    return this.wait(durationNs);
  }

  /** When a measurement can start. Setting up takes time on real switches, which must not change the timers' phases. */
  nextOriginNs(): number {
    const { network } = this;
    return network.alignTimers?.(this.settlingNs) ?? network.clock.now() + network.clock.leadNs;
  }

  /** Makes an event happen at a time on the network's clock, whatever its `atNs`. */
  schedule(event: ScenarioEvent, atNs: number): void {
    if (event.kind === 'write' && !takesWrites(this.scenario)) return;
    if ('subject' in event) this.withNotice(atNs, (plannedNs) => this.apply(event, plannedNs));
    else this.network.clock.at(atNs, () => this.apply(event));
  }

  /** Makes an event happen now, whatever its `atNs`. Only `schedule` gives a `plannedNs`. */
  async apply(event: ScenarioEvent, plannedNs?: number): Promise<void> {
    const { clock } = this.network;
    let atNs = plannedNs ?? clock.now();
    if (event.kind === 'write') {
      if (await this.writes.apply(event)) this.eventLog.happened(event, clock.now());
      return;
    }
    // A switch's driver reports its line rate, but a failure, grey or not, and its repair are for the P4 program to find.
    const isTold =
      event.kind === 'restore'
        ? this.faults.isDegraded(event.subject)
        : event.kind !== 'fail' && event.kind !== 'impair';
    if (event.kind === 'disconnect') await this.control.disconnect();
    else if (event.kind === 'leave') {
      this.withNotice(atNs + event.drainNs, async (unpluggedNs) => void (await this.rewire(event, unpluggedNs)));
      if (plannedNs !== undefined) await clock.runUntil(plannedNs);
    } else if ('subject' in event) atNs = await this.rewire(event, plannedNs);
    this.eventLog.happened(event, atNs);
    if (isTold) this.control.tell(event);
  }

  async close(): Promise<void> {
    void this.control.stop();
    await this.network.close();
  }

  /** Runs a task that changes the wires: early, and with the planned time, on a network that takes notice. */
  private withNotice(atNs: number, task: (plannedNs?: number) => Promise<void>): void {
    const { clock, noticeNs } = this.network;
    if (noticeNs === undefined) clock.at(atNs, () => task());
    else clock.at(atNs - noticeNs, () => task(atNs));
  }

  private async rewire(event: ScenarioEvent, plannedNs?: number): Promise<number> {
    const change = this.faults.apply(event);
    const atNs = await this.network.change(change, plannedNs);
    this.writes.notice(change.signals ?? [], atNs);
    return atNs;
  }

  private async enablePorts(node: number): Promise<void> {
    const change = this.faults.endBoot(node);
    this.writes.noticeBoot(node, change.signals ?? [], await this.network.change(change));
  }
}

/**
 * Plans, starts the switches and programs them. The caller closes the lab.
 * `flows` are what it will carry, if not the scenario's own.
 */
export async function openLab(
  given: Scenario,
  options: RunOptions = {},
  flows: readonly Flow[] = given.flows,
): Promise<Lab> {
  const { target = 'embedded', captureDir, progress = () => {} } = options;
  if (target === 'docker')
    throw new InputError('the docker target has no lab in this process: use emulate, bench or sweep.');
  const arch = architectureOf(options);
  const scenario = withScheme(given, options.scheme);
  const scheme = schemeOf(scenario);
  // Planning comes first, so that a scenario which cannot run starts nothing.
  refuseIfTooLarge(scenario);
  options.signal?.throwIfAborted();
  const plan = scheme.plan(scenario, arch);
  const program = programOf(scenario, scheme, arch);
  for (const warning of detectorWarnings(scenario, arch)) progress(`note: ${printable(warning)}`);
  if (captureDir) files.makeFolder(captureDir);

  const network = await startNetwork(target, {
    topology: scenario.topology,
    program,
    cpuPorts: ownValues(scenario, scheme, 'cpuPort'),
    seed: scenario.seed,
    timeScale: timeScaleOf({ target, timeScale: options.timeScale ?? 1 }),
    workload: workloadOf(scenario, flows),
    impairedLinks: impairedLinks(scenario),
    reboots: rebootedSwitches(scenario).size > 0,
    captureDir,
    observePaths: options.observePaths ?? true,
    transport: options.transport,
    inventory: options.inventory,
    signal: options.signal ?? new AbortController().signal,
    progress,
  });
  const programmed = (): number => (network.updateCount?.() ?? 0) / setupCost(scenario).entries;
  const stopShowing = showShare('programmed', programmed, options.progress);
  try {
    const actual = network.topology === scenario.topology ? scenario : { ...scenario, topology: network.topology };
    const actualPlan = actual === scenario ? plan : scheme.plan(actual, arch);
    const lab = new Lab(actual, scheme, actualPlan, program, network, options.signal);
    progress(
      `Programming ${scenario.topology.nodes.length} switches${target === 'embedded' ? TRANSPORTS[options.transport ?? 'in-process'] : ''}`,
    );
    await bringUp(lab, progress);
    return lab;
  } catch (error) {
    await network.close();
    throw options.signal?.aborted ? options.signal.reason : error;
  } finally {
    stopShowing();
  }
}

/** The P4 file that a run would use. */
export function programOf(scenario: Scenario, scheme: Scheme, arch: Architecture): Program {
  const path = scenario.p4 ?? scheme.program(scenario, arch);
  if (!isFile(path)) throw new InputError('there is no such P4 file.', { file: path });
  const bySwitch = ownValues(scenario, scheme, 'p4');
  return { path, arch, includePaths: [programFolder(arch)], ...(bySwitch.size > 0 && { bySwitch }) };
}

/** What some switches have of their own. A scheme that computes its entries needs all to be alike, and ignores it. */
function ownValues<Key extends 'p4' | 'cpuPort'>(
  { nodeOptions }: Scenario,
  { userEntries }: Scheme,
  key: Key,
): Map<number, NonNullable<OwnSwitch[Key]>> {
  const given = userEntries ? nodeOptions.map((own: OwnSwitch) => own[key]) : [];
  return new Map(given.flatMap((value, node) => (value === undefined ? [] : [[node, value] as const])));
}

async function bringUp(lab: Lab, progress: (message: string) => void): Promise<void> {
  const { control, network, scenario } = lab;
  await control.connect();
  if (network.cabling) await checkLinks(lab, network.cabling, progress);
  if (!lab.scheme.standalone) await control.installCommon();
  lab.writes.check();
  const unplugged = lab.faults.unplugLatecomers();
  await network.change(unplugged);
  await control.start(lab.plan);
  if (unplugged.signals?.length) {
    lab.writes.notice(unplugged.signals, network.clock.now());
    await lab.settle(portWritesNs(scenario));
  }

  // On a long link, the first hello comes after the first verdict, and the port then waits to be restored.
  const { detection, topology } = scenario;
  const longestNs = longestDelayNs(topology.links);
  const startsDown = detection.mode === 'hello' && longestNs >= (detection.multiplier - 1) * detection.intervalNs;
  const settlingNs = startsDown ? 2 * longestNs + (holdTicks(detection) + 2) * detection.intervalNs : 0;
  await lab.settle(detectionTimeNs(detection) + detection.intervalNs + settlingNs);
  if (network.cabling) await outwaitFalseStart(lab);
  const reacts = control.controller?.onPortChange !== undefined && lab.eventLog.verdicts.length > 0;
  const reactionNs = 2 * scenario.controllerDelayNs + 2 * (scenario.reconvergeNs ?? 0) + scenario.controllerSpreadNs;
  if (reacts) await lab.settle(reactionNs + (lab.scheme.settleNs?.(scenario) ?? 0));
  // Not before, so that every run starts from a network that is wholly set up.
  if (scenario.impairments.size > 0) await network.change(lab.faults.impairStanding());
}
