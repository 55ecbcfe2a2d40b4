import type { Protection } from '../scenario/types.js';
import type { Scheme } from '../controller/scheme.js';

/** Loads only the scheme that is asked for. */
export async function loadScheme(name: Protection): Promise<Scheme> {
  switch (name) {
    case 'none':
    case 'controller':
      return (await import('./baseline/index.js')).baselineScheme(name);
    case 'ring':
      return (await import('./ring/index.js')).ringScheme;
    case 'lfa':
    case 'remote-lfa':
    case 'ti-lfa':
    case 'erp':
      return (await import('./sr/index.js')).srScheme(name);
    case 'mofrr':
      return (await import('./mofrr/index.js')).mofrrScheme;
    case 'static':
      return (await import('./static/index.js')).staticScheme;
  }
}
