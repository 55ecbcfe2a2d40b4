import type { Command } from 'commander';
import { printJson } from '../options.js';

export function register(program: Command): void {
  program
    .command('clean')
    .description('remove what a killed run left behind; runs that are still going are not touched')
    .option('--json', 'print one JSON document')
    .action(async ({ json }: { json?: boolean }) => {
      const { removeAbandonedFolders } = await import('../../targets/realtime/system/run-folder.js');
      const folders = await removeAbandonedFolders();
      const containers = await cleanDocker();
      if (json) return printJson({ version: 1, folders, containers });
      const removed = [...folders.map((path) => `folder ${path}`), ...containers.map((name) => `container ${name}`)];
      console.log(removed.length === 0 ? 'Nothing to remove.' : removed.map((what) => `Removed ${what}`).join('\n'));
    });
}

/** With no engine to ask there are no containers to remove. */
async function cleanDocker(): Promise<string[]> {
  const { connectEngine, removeAbandonedContainers } = await import('../../docker/engine.js');
  const engine = await connectEngine();
  return 'docker' in engine ? removeAbandonedContainers(engine.docker) : [];
}
