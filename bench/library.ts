// Whole solves run on the built package, as a user's would. Only the types come from the sources.
import type * as Core from '../src/index.js';
import type * as Io from '../src/io/index.js';
import type * as Shapes from '../src/shapes/index.js';

export const ENTRY: string = new URL('../dist/index.js', import.meta.url).href;
export const library = (await import(ENTRY)) as typeof Core;
export type Library = typeof Core;

/** A second copy, whose threads are its own. */
export function anotherLibrary(): Promise<Library> {
  return import(`${ENTRY}?another`) as Promise<Library>;
}
export const io = (await import(new URL('io.js', ENTRY).href)) as typeof Io;
export const shapes = (await import(new URL('shapes.js', ENTRY).href)) as typeof Shapes;
