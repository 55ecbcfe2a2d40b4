// Checks what a scheme file exports, and makes its later faults errors that name the file.
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { BUILD } from '../common/build.js';
import { didYouMean, InputError, messageOf, printable, RunError, type Place } from '../common/errors.js';
import { REACTIONS, type Controller, type Plan, type Scheme } from '../controller/scheme.js';
import { schemasIn } from '../scenario/schema.js';
import { schemeNamed, withSchemes } from '../scenario/scheme.js';
import { PROTECTED_RESOURCES } from '../scenario/types.js';
import { BUILT_IN } from './index.js';

interface Rule {
  readonly wanted: string;
  readonly holds: (value: unknown) => boolean;
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const ofType = (type: string): Rule => ({ wanted: `a ${type}`, holds: (value) => typeof value === type });
const oneOf = (choices: readonly unknown[]): Rule => ({
  wanted: `one of ${choices.join(', ')}`,
  holds: (value) => choices.includes(value),
});
const optional = ({ wanted, holds }: Rule): Rule => ({ wanted, holds: (value) => value === undefined || holds(value) });
const areNames = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === 'string');

const RULES: Record<Exclude<keyof Scheme, 'files' | 'knownByTable'>, Rule> = {
  name: {
    wanted: 'at most 40 letters, digits, dots, hyphens and underscores',
    holds: (name) => typeof name === 'string' && /^[\p{L}\p{N}][\p{L}\p{N}._-]{0,39}$/u.test(name),
  },
  program: ofType('function'),
  plan: ofType('function'),
  keys: optional(ofType('function')),
  canRepair: optional(ofType('function')),
  cost: optional(ofType('function')),
  settleNs: optional(ofType('function')),
  membership: optional(ofType('function')),
  standalone: optional(ofType('boolean')),
  userEntries: optional(ofType('boolean')),
  traffic: optional(oneOf(['unicast', 'multicast'])),
  reaction: optional(oneOf(REACTIONS)),
  defaults: optional({
    wanted: `{ protect }, with one of ${PROTECTED_RESOURCES.join(', ')}`,
    holds: (value) => isObject(value) && optional(oneOf(PROTECTED_RESOURCES)).holds(value.protect),
  }),
  compareWith: optional({
    wanted: '{ emulate, bench }, each a list of names of schemes',
    holds: (value) => isObject(value) && !Array.isArray(value) && Object.values(value).every(areNames),
  }),
};

/** The innermost place in the scheme's own folder that an error's stack names, or else the file alone. */
export function placeInStack(error: unknown, file: string): Place {
  const folder = `${pathToFileURL(dirname(resolve(file))).href}/`;
  const frames = (error instanceof Error ? (error.stack ?? '') : '').matchAll(
    /^ +at .*?(file:\/\/.+?):(\d+):(\d+)\)?$/gm,
  );
  for (const [, url, line, column] of frames) {
    if (!url.startsWith(folder) || url.startsWith(BUILD.href) || url.slice(folder.length).includes('node_modules/'))
      continue;
    const path = fileURLToPath(url);
    return { file: path === resolve(file) ? file : relative('', path), line: Number(line), column: Number(column) };
  }
  return { file };
}

export function checkedScheme(exported: unknown, file: string): Scheme {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file });
  };
  if (!isObject(exported)) return refuse('its default export must be a scheme: { name, program, plan }.');
  for (const key of Object.keys(exported)) {
    const advice =
      key in RULES
        ? ''
        : didYouMean(
            key,
            Object.keys(RULES).filter((known) => !(known in exported)),
          );
    if (advice) refuse(`a scheme has no member "${printable(key)}".${advice}`);
  }
  for (const [member, { wanted, holds }] of Object.entries(RULES)) {
    if (!holds(exported[member])) refuse(`the scheme's "${member}" must be ${wanted}.`);
  }

  const own = guarded(exported as unknown as Scheme, file);
  if (schemeNamed(BUILT_IN, own.name)) refuse(`"${own.name}" is the name of a built-in scheme. Give this one another.`);
  const scheme: Scheme = {
    ...own,
    program(scenario, arch) {
      const path = own.program(scenario, arch);
      return typeof path === 'string'
        ? resolve(dirname(file), path)
        : refuse('"program" must return the path of a P4 file.');
    },
    plan(scenario, arch) {
      const multicast =
        own.traffic === 'multicast' ? undefined : scenario.flows.find(({ group }) => group !== undefined);
      if (multicast) {
        const reason = `flow "${multicast.name}" is multicast, and ${own.name} does not declare traffic: 'multicast'.`;
        throw new InputError(reason, scenario.locate('flows', multicast.id, 'group'));
      }
      const given: Partial<Plan> | undefined = own.plan(scenario, arch);
      if (typeof given?.controller !== 'function') refuse('"plan" must return { controller }, and may not be async.');
      const plan = guarded(given as Plan, file);
      return {
        ...plan,
        controller(context) {
          const controller: Partial<Controller> | undefined = plan.controller(context);
          if (typeof controller?.start !== 'function')
            refuse('"controller" must return an object with a "start" method.');
          return guarded(controller as Controller, file);
        },
      };
    },
  };
  try {
    schemasIn({}, withSchemes(BUILT_IN, [scheme]));
  } catch (error) {
    if (error instanceof InputError && error.place) throw error;
    refuse(error instanceof InputError ? error.reason : '"keys" must give each key one of the types in "fields".');
  }
  return scheme;
}

/** A plain copy of an object or of a class's instance, whose methods blame the file for what they throw. */
function guarded<Members extends object>(original: Members, file: string): Members {
  const copy: Record<string, unknown> = {};
  for (let from = original; from && from !== Object.prototype; from = Object.getPrototypeOf(from) as Members) {
    for (const name of Object.getOwnPropertyNames(from).filter((name) => name !== 'constructor')) {
      const member: unknown = Reflect.get(original, name);
      copy[name] = typeof member === 'function' ? blaming(member.bind(original), name, file) : member;
    }
  }
  return copy as Members;
}

function blaming(method: (...args: unknown[]) => unknown, name: string, file: string): typeof method {
  const blame = (error: unknown): never => {
    const isOurs = error instanceof RunError || (error instanceof InputError && error.place !== undefined);
    if (isOurs || (error instanceof Error && ['AbortError', 'Interrupted'].includes(error.name))) throw error;
    throw new InputError(`in the scheme's "${name}": ${printable(messageOf(error))}`, placeInStack(error, file));
  };
  return (...args) => {
    try {
      const result = method(...args);
      return result instanceof Promise ? result.catch(blame) : result;
    } catch (error) {
      return blame(error);
    }
  };
}
