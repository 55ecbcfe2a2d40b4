// The built-in schemes. A new one is a folder beside this file and a line here.
import { isProgramFor } from '../controller/programs.js';
import type { Scheme } from '../controller/scheme.js';
import type { SchemeList } from '../scenario/scheme.js';
import { controllerScheme, noneScheme } from './baseline/index.js';
import { mofrrScheme } from './mofrr/index.js';
import { ringScheme } from './ring/index.js';
import { erpScheme, lfaScheme, remoteLfaScheme, tiLfaScheme } from './sr/index.js';
import { staticScheme } from './static/index.js';

export const BUILT_IN: SchemeList<Scheme> = {
  all: [
    noneScheme,
    controllerScheme,
    ringScheme,
    lfaScheme,
    remoteLfaScheme,
    tiLfaScheme,
    erpScheme,
    mofrrScheme,
    staticScheme,
  ],
  usual: tiLfaScheme.name,
  baseline: controllerScheme.name,
  rivals: [lfaScheme, remoteLfaScheme, tiLfaScheme, erpScheme, controllerScheme].map(({ name }) => name),
  isProgramFor,
};
