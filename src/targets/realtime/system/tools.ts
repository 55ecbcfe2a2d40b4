// Finding and running the programs that real targets need.
import { execa } from 'execa';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { printable, RunError } from '../../../common/errors.js';

/** A program and its arguments. */
export type Command = readonly string[];

/** Debian keeps `tc` and `ethtool` off an ordinary user's PATH. */
const SYSTEM_FOLDERS = ['/usr/sbin', '/sbin'];

const TAIL_LINES = 15;

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The absolute path of a program, given its name or a path. */
export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...SYSTEM_FOLDERS];
  const candidates = name.includes('/') ? [resolve(name)] : folders.map((folder) => resolve(folder, name));
  return candidates.find(isExecutable);
}

/** One thing that a target needs. `doctor` prints these, and a run refuses to start while one is not met. */
export interface Check {
  readonly name: string;
  readonly ok: boolean;
  /** What was found, or what is wrong. */
  readonly detail: string;
  /** What to do, when it is not met. */
  readonly remedy?: string;
  /** The target runs without it, but less well. */
  readonly optional?: boolean;
}

export interface Tool {
  /** The first that is on PATH is used. */
  readonly names: readonly string[];
  /** An environment variable that names it in place of PATH. */
  readonly setting?: string;
  readonly remedy: string;
}

function findTool({ names, setting }: Tool): string | undefined {
  const chosen = setting && process.env[setting];
  return (chosen ? [chosen] : names).map(findProgram).find((path) => path !== undefined);
}

export function checkTool(tool: Tool): Check {
  const { names, setting, remedy } = tool;
  const name = names.join(' or ');
  const path = findTool(tool);
  if (path) return { name, ok: true, detail: path };
  const chosen = setting && process.env[setting];
  if (!chosen) return { name, ok: false, detail: 'not on PATH', remedy };
  const detail = `${setting} is ${JSON.stringify(chosen)}, which is not a program`;
  return { name, ok: false, detail, remedy: `Correct ${setting}, or unset it.` };
}

/** Whether a check stops its target from running. */
export function blocks({ ok, optional }: Check): boolean {
  return !ok && !optional;
}

/** Throws unless every check that a target cannot do without is met. */
export function insist(target: string, checks: readonly Check[]): void {
  if (checks.some(blocks)) throw unmet(target, checks.filter(blocks));
}

export function unmet(target: string, checks: readonly Check[]): RunError {
  const lines = checks.map(({ name, detail, remedy = '' }) => `  ${name}: ${detail}. ${remedy}`.trimEnd());
  const advice = '`switchover doctor` says which targets can run.';
  return new RunError([`the ${target} target cannot run here.`, ...lines, advice].join('\n'));
}

/** The path of a tool that `insist` has already asked for. */
export function toolPath(tool: Tool): string {
  return findTool(tool) ?? tool.names[0];
}

/** Runs a command to its end and gives its output. A failure is a `RunError` that starts with `doing`. */
export async function run(doing: string, [file, ...args]: Command, input?: string): Promise<string> {
  // In a session of its own, it does not get the Ctrl-C that the harness is there to handle.
  const result = await execa(file, args, { input: input ?? '', reject: false, detached: true, timeout: 60_000 });
  if (!result.failed) return result.stdout;
  throw new RunError(`${doing} failed: ${tail(result.stderr || result.stdout) || result.shortMessage}`);
}

/** The number in a program's answer to `--version`, which p4c's back ends give on standard error. */
export async function versionOfProgram(path: string): Promise<string> {
  const result = await execa(path, ['--version'], { input: '', reject: false, all: true, timeout: 60_000 });
  const answer = result.all ?? '';
  if (result.failed) throw new RunError(`${path} --version failed: ${tail(answer) || result.shortMessage}`);
  return /\d+\.\d+[\w.-]*/.exec(answer)?.[0] ?? (printable(answer.trim().slice(0, 40)) || 'unknown');
}

/** Why a command fails, or undefined if it does not. */
export async function failureOf([file, ...args]: Command, input = ''): Promise<string | undefined> {
  const result = await execa(file, args, { input, reject: false, timeout: 60_000 });
  return result.failed ? tail(result.stderr ?? '') || result.shortMessage : undefined;
}

/** The last lines of a program's output, safe to print. */
export function tail(output: string): string {
  return output.trimEnd().split(/\r?\n/).slice(-TAIL_LINES).map(printable).join('\n');
}
