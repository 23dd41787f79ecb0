// Prints the number of names that each entry point gives to import and to require.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const counts = {};
for (const [subpath, target] of Object.entries(require('ldg-multigrid/package.json').exports)) {
  if (!target.import) continue;
  const name = `ldg-multigrid${subpath.slice(1)}`;
  counts[name] = [await import(name), require(name)].map((module) => Object.keys(module).length);
}
console.log(JSON.stringify(counts));
