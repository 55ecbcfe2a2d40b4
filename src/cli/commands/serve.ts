import { Option, type Command } from 'commander';
import { InputError, printable } from '../../common/errors.js';
import type { Lab } from '../../harness/lab/lab.js';
import type { Scenario } from '../../scenario/types.js';
import type { EmbeddedNetwork } from '../../targets/embedded/index.js';
import { interruption } from '../interruption.js';
import { addScenarioFlags, runOptionsOf, scenarioOf, wholeNumber, type ScenarioFlags } from '../options.js';

interface Flags extends ScenarioFlags {
  readonly port?: number;
  readonly deviceId?: number;
  readonly firstDeviceId?: number;
  readonly shell?: boolean;
  readonly out?: string;
}

interface Endpoint {
  readonly name: string;
  readonly address: string;
  readonly deviceId: number;
}

const MAX_PORT = 65535;

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('keep an embedded network running for P4Runtime clients of your own');
  addScenarioFlags(command)
    .option(
      '--port <number>',
      "the first switch's port; the others follow (default: any free ones)",
      wholeNumber(1, MAX_PORT),
    )
    .option(
      '--first-device-id <number>',
      "the first switch's device ID; the others follow (default: 1)",
      wholeNumber(0, 2 ** 32),
    )
    .addOption(
      new Option('--device-id <number>', 'give every switch this device ID')
        .argParser(wholeNumber(0, 2 ** 32))
        .conflicts('firstDeviceId'),
    )
    .option('--shell', 'also take shell commands, to send packets and break links')
    .option('--out <dir>', 'keep a pcap for each link there')
    .action(serve);
}

async function serve(name: string, flags: Flags): Promise<void> {
  if (flags.json && flags.shell) throw new InputError('--json and --shell cannot be used together.');
  const { withCaptures } = await import('../../report/output-sets.js');
  const scenario = await scenarioOf(name, flags);
  const count = scenario.topology.nodes.length;
  if (flags.port !== undefined && flags.port + count - 1 > MAX_PORT) {
    throw new InputError(`--port ${flags.port} leaves no room for ${count} switches.`);
  }
  await withCaptures(flags.out, scenario, () => keepRunning(scenario, flags));
}

async function keepRunning(scenario: Scenario, flags: Flags): Promise<void> {
  const { openLab } = await import('../../harness/lab/lab.js');
  const options = runOptionsOf({ ...flags, target: 'embedded', transport: 'in-process' });
  const lab = await openLab(scenario, { ...options, captureDir: flags.out });
  try {
    // Our controller makes way, so that a client with any election ID from 1 becomes the primary.
    await lab.control.disconnect();
    await announce(await listen(lab.network as EmbeddedNetwork, flags), flags);
    await (flags.shell ? takeCommands(lab) : runUntilStopped(lab));
  } finally {
    await lab.close();
  }
}

async function listen(
  { controlPorts, topology }: EmbeddedNetwork,
  { port: firstPort, deviceId, firstDeviceId = 1 }: Flags,
): Promise<Endpoint[]> {
  const endpoints = [];
  for (const [node, control] of controlPorts.entries()) {
    control.renumber(deviceId ?? firstDeviceId + node);
    const address = await control.listen(firstPort === undefined ? 0 : firstPort + node);
    endpoints.push({ name: topology.name(node), address, deviceId: control.deviceId });
  }
  return endpoints;
}

async function announce(switches: readonly Endpoint[], { json, shell }: Flags): Promise<void> {
  // One line, so that a program can read the document while we go on running.
  if (json) return console.log(JSON.stringify({ version: 1, target: 'embedded', switches }));
  const { table } = await import('../../common/wording/table.js');
  const rows = switches.map(({ name, address, deviceId }) => [printable(name), address, String(deviceId)]);
  console.log(table([['switch', 'P4Runtime address', 'device ID'], ...rows]).join('\n'));
  if (!shell) console.error('Serving until Ctrl-C.');
}

async function runUntilStopped(lab: Lab): Promise<void> {
  const { keepPace } = await import('../../shell/pace.js');
  const stop = interruption();
  await keepPace(lab, () => !stop.aborted);
  stop.throwIfAborted();
}

async function takeCommands(lab: Lab): Promise<void> {
  const { runShell, Shell } = await import('../../shell/index.js');
  const readers = await Promise.all((lab.network as EmbeddedNetwork).controlPorts.map((port) => port.connectConsole()));
  const { keepPace } = await import('../../shell/pace.js');
  const shell = new Shell(
    lab,
    (node) => readers[node],
    (goesOn) => keepPace(lab, goesOn),
  );
  const commands = await runShell(shell, {
    timeFlows: true,
    isQuiet: false,
    stop: interruption(),
  });
  if (commands.some(({ error }) => error !== undefined)) process.exitCode = 2;
}
