/**
 * The folder that this code runs from: dist/, or dist/command/ in the command's bundle. Nothing else may find a file
 * by its own module's address, since the bundle moves modules. Its chunks lie one folder deep, as this file does.
 */
export const BUILD = new URL('..', import.meta.url);
