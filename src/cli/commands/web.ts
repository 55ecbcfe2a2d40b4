import { Option, type Command } from 'commander';
import { once } from 'node:events';
import { printable } from '../../common/errors.js';
import { ARCHITECTURES } from '../../targets/target.js';
import { interruption } from '../interruption.js';
import { checkSchemeNames, collect, overridesOf, wholeNumber, type ScenarioFlags } from '../options.js';

interface Flags extends ScenarioFlags {
  readonly port?: number;
  readonly out?: string;
}

export function register(program: Command): void {
  program
    .command('web')
    .description('open the lab in a browser, or write it as a static site')
    .argument('[scenario]', 'what it opens on: a built-in name, a scenario file or a topology file', 'ring8')
    .option(
      '--port <number>',
      'serve on this port of 127.0.0.1; 0 is any free one (default: 4680)',
      wholeNumber(0, 65535),
    )
    .addOption(new Option('--out <dir>', 'write the site there, and serve nothing').conflicts('port'))
    .option('--protection <scheme>', "in place of the scenario's")
    .option('--p4 <file>', "a P4 program to run in place of the scheme's own")
    .addOption(new Option('--arch <arch>', 'the P4 architecture (default: v1model)').choices(ARCHITECTURES))
    .option('--seed <number>', 'the same seed gives the same run', wholeNumber(0, 2 ** 32 - 1))
    .option('--set <key=value>', 'change any scenario key, as in detection.interval=10ms (repeatable)', collect)
    .option('--json', 'print the address or the folder as one line of JSON')
    .action(web);
}

async function web(name: string, flags: Flags): Promise<void> {
  const { openingOf } = await import('../../web/opening.js');
  const { siteOf } = await import('../../web/site.js');
  checkSchemeNames('--protection', flags.protection === undefined ? [] : [flags.protection], []);
  const site = await siteOf(await openingOf(name, await overridesOf(flags), flags.arch ?? 'v1model'));
  const say = (facts: object, text: string): void =>
    console.log(flags.json ? JSON.stringify({ version: 1, ...facts }) : printable(text));

  if (flags.out !== undefined) {
    const { OutputFolder } = await import('../../report/output-folder.js');
    new OutputFolder(flags.out, 'web').write(Object.fromEntries(site));
    return say({ folder: flags.out }, `Wrote the lab to ${flags.out}. Any web server can serve it, under any path.`);
  }
  const { serveSite } = await import('../../web/server.js');
  const stop = interruption();
  const server = await serveSite(site, flags.port);
  say({ url: server.url }, `The lab is at ${server.url}`);
  console.error('Serving until Ctrl-C.');
  if (!stop.aborted) await once(stop, 'abort');
  await server.close();
  stop.throwIfAborted();
}
