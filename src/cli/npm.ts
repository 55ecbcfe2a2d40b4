// `npm run emulate ring8 --target bmv2` gives the flag to npm, which passes on only "bmv2", or nothing at all.
// Running something other than what was asked for would be worse than stopping.
import type { Command } from 'commander';
import { InputError } from '../common/errors.js';

const OUR_SCRIPTS = ['emulate', 'switchover'];

/** Throws if npm kept one of this command's flags for itself. */
export function refuseSwallowedFlags(command: Command, environment: NodeJS.ProcessEnv): void {
  const script = environment.npm_lifecycle_event ?? '';
  if (!OUR_SCRIPTS.includes(script) || environment.npm_package_name !== 'p4-switchover') return;
  const swallowed = flagsOf(command).filter((flag) => wasSwallowed(flag, environment));
  if (swallowed.length === 0) return;
  const kept = `npm kept ${swallowed.join(' and ')} for itself.`;
  const [start, rest] =
    script === 'emulate'
      ? ['emulate ring8', `${swallowed[0]} ...`]
      : ['switchover', `${command.name()} ... ${swallowed[0]} ...`];
  // PowerShell takes "--" for its own before npm's wrapper script sees it, so the user may well have typed one.
  if (process.platform !== 'win32' && environment.PSModulePath === undefined) {
    throw new InputError(`${kept} Put "--" before the flags: npm run ${start} -- ${rest}`);
  }
  const words = script === 'emulate' ? `${start} ${rest}` : rest;
  throw new InputError(`${kept} PowerShell can drop a "--", so leave npm out: node bin/switchover.js ${words}`);
}

function flagsOf(command: Command): string[] {
  return [...command.options.flatMap((option) => option.long ?? []), ...command.commands.flatMap(flagsOf)];
}

function wasSwallowed(flag: string, environment: NodeJS.ProcessEnv): boolean {
  const value = environment[`npm_config_${flag.replace(/^--(no-)?/, '').replaceAll('-', '_')}`];
  if (value === undefined) return false;
  // People who build native addons keep "target" (a version) and "arch" (a processor) in their npm settings.
  if (flag === '--target') return !/^v?\d/.test(value);
  if (flag === '--arch') return !/^(x64|ia32|arm)/.test(value);
  return true;
}
