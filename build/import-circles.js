// Finds chains of imports that lead back to where they began. Imports of types count: they tangle a design as much.
import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

/** The source file that a relative specifier in `importer` names. */
export const sourceOf = (importer, specifier) =>
  resolve(dirname(importer), specifier).replace(/\.js$/, '.ts');

/** By path. An editor keeps the linter running, so an entry holds only until its file changes. */
const known = new Map();

function importsOf(path) {
  const changed = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (known.get(path)?.changed !== changed) {
    const imports = ts
      .preProcessFile(readFileSync(path, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => sourceOf(path, fileName));
    known.set(path, { changed, imports });
  }
  return known.get(path).imports;
}

/** The shortest chain of imports from `start` to `goal`, both included; undefined if there is none. */
export function chainOfImports(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [path, chain] of chains) {
    if (path === goal) return chain;
    for (const next of importsOf(path)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}
