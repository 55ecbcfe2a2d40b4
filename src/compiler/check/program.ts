import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { readAnnotations, type Notes } from './annotations.js';
import { lowerTopLevel } from './blocks.js';
import type { Catalog } from './catalog.js';
import type { Compilation, Context } from './context.js';
import { declareAll } from './declarations.js';
import { Scope } from './scope.js';
import { numberOf, type Block } from './values.js';

const OLDEST_V1MODEL = 20180101;
const NEWEST_V1MODEL = 20200408;

export interface Checked {
  /** Absent when the program declares no `main`. */
  main?: ir.Package;
  mainNotes?: Notes;
  errors: ir.EnumType;
  catalog: Catalog;
}

/** Checks a whole program, and lowers everything that `main` uses. */
export function checkProgram(declarations: ast.Declaration[], warn: Compilation['warn']): Checked {
  const sharedInstances = new Set<string>();
  for (let size = 0; ;) {
    const known = sharedInstances.size;
    const compilation: Compilation = {
      errors: { kind: 'enum', name: 'error', members: [] },
      catalog: {
        tables: [],
        actions: new Map(),
        instances: [],
        valueSets: new Set(),
        functions: new Set(),
        digests: [],
        controllerHeaders: [],
      },
      sharedInstances,
      size,
      depth: 0,
      warn,
    };
    const checked = checkOnce(declarations, compilation);
    if (sharedInstances.size === known) return checked;
    size = compilation.size;
  }
}

function checkOnce(declarations: ast.Declaration[], compilation: Compilation): Checked {
  const context: Context = {
    compilation,
    scope: new Scope(),
    place: 'top level',
    out: [],
    variables: [],
    tables: new Set(),
    isDry: false,
    hasPending: false,
    path: '',
    order: [-1],
    beforeExit: [],
    // Copying a context is several times faster when the copy gains no key.
    instanceName: undefined,
    noTables: undefined,
    returns: undefined,
    loop: undefined,
  };
  declareAll(context, declarations);
  const { errors, catalog } = compilation;
  checkVersion(context, declarations);
  const declaration = declarations.find(
    (other): other is ast.Instantiation => 'name' in other && other.name === 'main',
  );
  if (!declaration) return { errors, catalog };
  const main = context.scope.own('main');
  if (main?.kind !== 'block' || main.type.kind !== 'package')
    fail(declaration.at, 'main must be an instance of a package.');

  let count = 0;
  const lowerPackage = ({ type, at, arguments: given }: Block): ir.Package => {
    const blocks = [...given].flatMap(([name, value]) => {
      if (value.kind !== 'block') return [];
      const isPackage = value.type.kind === 'package';
      return [
        { name, block: isPackage ? lowerPackage(value) : lowerTopLevel({ ...context, order: [count++] }, value) },
      ];
    });
    return { kind: 'package', name: type.name, position: at, blocks };
  };
  return { main: lowerPackage(main), mainNotes: readAnnotations(context, declaration.annotations), errors, catalog };
}

/** v1model.p4 declares this constant, from the macro `V1MODEL_VERSION`. */
function checkVersion({ scope }: Context, declarations: ast.Declaration[]): void {
  const name = '__v1model_version';
  const value = scope.own(name);
  const version = value && numberOf(value);
  if (version === undefined || (version >= OLDEST_V1MODEL && version <= NEWEST_V1MODEL)) return;
  const { at } = declarations.find((declaration) => 'name' in declaration && declaration.name === name)!;
  fail(at, `V1MODEL_VERSION must be from ${OLDEST_V1MODEL} to ${NEWEST_V1MODEL}.`);
}
