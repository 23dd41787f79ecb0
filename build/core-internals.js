// src/mpi/ imports the core's internals, yet must run on the core's own copy of them. So the core's bundle lists just those
// in a hidden property of one export, and the other bundle takes them from that list.
import { readFileSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { rollup } from 'rollup';

const HOLDER = { module: resolve('src/errors.ts'), name: 'InputError' };
const PROPERTY = '_internals';
const quoted = JSON.stringify;

function modulesUnder(entry) {
  const { metafile } = buildSync({
    entryPoints: [entry],
    bundle: true,
    format: 'esm',
    packages: 'external',
    metafile: true,
    write: false,
  });
  return Object.keys(metafile.inputs).map((path) => resolve(path));
}

/** Each export of the core's modules that the guest imports, directly or through a module that the core does without. */
async function importsFrom(modules, guest, plugins) {
  const build = await rollup({
    input: guest,
    plugins,
    makeAbsoluteExternalsRelative: false,
    external: (id) => modules.includes(id) || (!id.startsWith('.') && !isAbsolute(id)),
    onwarn: () => {},
  });
  const [{ importedBindings }] = (await build.generate({ format: 'es' })).output;
  await build.close();
  const variables = modules.flatMap((module) =>
    Array.from(readFileSync(module, 'utf8').matchAll(/^export let (\w+)/gm), ([, name]) => name),
  );
  return modules.flatMap((module) =>
    (importedBindings[module] ?? []).map((name) => {
      if (name === '*') throw new Error(`import what you need of ${module} by name`);
      return { module, name, isVariable: variables.includes(name) };
    }),
  );
}

/**
 * Two Rollup plugins: `lend` for the bundle of the entry `core`, and `borrow` for that of the entry `guest`, which finds the
 * first at `corePath`. `plugins` are those that the guest's modules need.
 */
export async function shareInternals(core, corePath, guest, plugins) {
  const modules = modulesUnder(core);
  const shared = (await importsFrom(modules, guest, plugins)).map((item, index) => ({ ...item, index }));
  const lend = {
    name: 'lend-internals',
    transform(code, id) {
      if (id !== core) return null;
      const imports = [{ ...HOLDER, index: 'holder' }, ...shared].map(
        ({ module, name, index }) => `import { ${name} as lent_${index} } from ${quoted(module)};`,
      );
      // A variable is read anew each time.
      const list = shared.map(({ isVariable, index }) => `${isVariable ? '() => ' : ''}lent_${index}`);
      const handOver = `Object.defineProperty(lent_holder, '${PROPERTY}', { value: [${list}] });`;
      return [code, ...imports, handOver].join('\n');
    },
  };
  const borrow = {
    name: 'borrow-internals',
    load(id) {
      if (!modules.includes(id)) return null;
      const own = shared.filter(({ module }) => module === id);
      const item = (index) => `holder.${PROPERTY}[${index}]`;
      const code = [
        `import { ${HOLDER.name} as holder } from ${quoted(corePath)};`,
        ...own.flatMap(({ name, index, isVariable }) =>
          isVariable ? [] : `export const ${name} = ${item(index)};`,
        ),
        // Rollup looks up any other name in this object, at each use.
        `export const __variables = { ${own.flatMap(({ name, index, isVariable }) =>
          isVariable ? `get ${name}() { return ${item(index)}(); }` : [],
        )} };`,
      ].join('\n');
      return { code, syntheticNamedExports: '__variables' };
    },
    resolveId: (source, importer) =>
      source === corePath && modules.includes(importer) ? { id: corePath, external: true } : null,
  };
  return { lend, borrow };
}
