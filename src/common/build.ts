/**
 * The folder that this code runs from: dist/, or dist/command/ in the command's bundle. Nothing else may find a file
 * by its own module's address, since the bundle moves modules.
 */
export const BUILD = new URL('..', import.meta.url);
