// An ESLint rule: imports in src/ run one way, never in a circle, and only the outermost layers depend on Node.
import { isBuiltin } from 'node:module';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chainOfImports, sourceOf } from './import-circles.js';

const SOURCE_ROOT = fileURLToPath(new URL('../src', import.meta.url));

/** Lowest first. Names in one entry may import each other. */
const LAYERS = [
  ['options'],
  ['errors', 'validation'],
  ['runtime'],
  ['collections'],
  ['dense'],
  ['blocks'],
  ['backends'],
  ['krylov'],
  ['multigrid'],
  ['basis'],
  ['geometry'],
  ['mesh'],
  ['space'],
  ['forms'],
  ['answers'],
  ['solvers'],
  ['index'],
  ['mpi'],
  ['shapes'],
  ['output'],
  ['io'],
  ['cli'],
  ['python'],
];

/** These know a level only through the interface that every back end provides. */
const STORAGE_BLIND = ['krylov', 'multigrid'];
const BACKEND_INTERFACE = join(SOURCE_ROOT, 'backends', 'backend.ts');

/** The one file of mpi/ that a command may load before it has seen --mpi. */
const LAUNCHER = join(SOURCE_ROOT, 'mpi', 'launcher.ts');
const MPI_ENTRY = join(SOURCE_ROOT, 'mpi', 'index.ts');
const ON_NODE = ['mpi', 'io', 'cli', 'python'];

const layerOf = (path) =>
  relative(SOURCE_ROOT, path)
    .split(sep)[0]
    .replace(/\.[jt]s$/, '');
const rankOf = (layer) => LAYERS.findIndex((names) => names.includes(layer));
const isOutsideCore = (layer) => rankOf(layer) > rankOf('index');

/** The id of the message that the import earns, if any. */
function violation(from, to, target, isEager) {
  if (rankOf(to) < 0 || rankOf(to) > rankOf(from)) return 'upward';
  // The build lends it the core's internals.
  if (from === 'mpi') return undefined;
  if (to === 'mpi')
    return from === 'cli' && (target === LAUNCHER || (target === MPI_ENTRY && !isEager)) ? undefined : 'mpi';
  // The options are plain data, so a second copy of them does no harm.
  if (isOutsideCore(from) && rankOf(to) < rankOf('index') && to !== 'options') return 'internal';
  if (STORAGE_BLIND.includes(from) && to === 'backends' && target !== BACKEND_INTERFACE) return 'backend';
  return undefined;
}

export const layeredImports = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      unlisted: "Give '{{from}}' a place among the layers in build/layered-imports.js.",
      upward: "'{{from}}' may import only from the layers below it, and '{{to}}' is not one of them.",
      internal: "'{{from}}' must reach the core through index.ts, or its bundle would hold a second copy.",
      backend: "'{{from}}' must work with any back end, so of backends/ it may import only backend.ts.",
      mpi: 'Only cli/ may use mpi/: its launcher.ts, or its index.ts by a dynamic import.',
      circle: 'This import closes a circle: {{chain}}. Move what both ends need into a file of its own.',
      builtin:
        'Only mpi/, io/, cli/ and python/ may import Node built-ins: the other layers also run in browsers.',
    },
  },
  create(context) {
    const from = layerOf(context.filename);
    if (rankOf(from) < 0) {
      return { Program: (node) => context.report({ node, messageId: 'unlisted', data: { from } }) };
    }
    const check = ({ type, importKind, source: node }) => {
      if (typeof node?.value !== 'string') return;
      if (node.value.startsWith('.')) {
        const target = sourceOf(context.filename, node.value);
        const to = layerOf(target);
        const isEager = type.endsWith('Declaration') && importKind !== 'type';
        const messageId = violation(from, to, target, isEager);
        if (messageId) return context.report({ node, messageId, data: { from, to } });
        const circle = chainOfImports(target, context.filename);
        if (!circle) return;
        const chain = [context.filename, ...circle].map((path) => relative(SOURCE_ROOT, path)).join(' → ');
        context.report({ node, messageId: 'circle', data: { chain } });
      } else if (isBuiltin(node.value) && !ON_NODE.includes(from) && type !== 'TSImportType') {
        // `typeof import(…)` is exempt: it describes a module that is loaded only where it exists.
        context.report({ node, messageId: 'builtin' });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
