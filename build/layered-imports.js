// An ESLint rule: imports in src/ run one way, and only the outermost layers depend on Node.
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE_ROOT = fileURLToPath(new URL('../src', import.meta.url));

/** Lowest first. Names in one entry may import each other. */
const LAYERS = [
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
  ['solvers'],
  ['index'],
  ['output'],
  ['io'],
  ['cli'],
];

const layerOf = (path) =>
  relative(SOURCE_ROOT, path)
    .split(sep)[0]
    .replace(/\.[jt]s$/, '');
const rankOf = (layer) => LAYERS.findIndex((names) => names.includes(layer));
const isOutsideCore = (layer) => rankOf(layer) > rankOf('index');

/** The id of the message that the import earns, if any. */
function violation(from, to) {
  if (rankOf(to) < 0 || rankOf(to) > rankOf(from)) return 'upward';
  if (isOutsideCore(from) && rankOf(to) < rankOf('index')) return 'internal';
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
      builtin: 'Only io/ and cli/ may import Node built-ins: the other layers also run in browsers.',
    },
  },
  create(context) {
    const from = layerOf(context.filename);
    if (rankOf(from) < 0) {
      return { Program: (node) => context.report({ node, messageId: 'unlisted', data: { from } }) };
    }
    const check = ({ source: node }) => {
      if (typeof node?.value !== 'string') return;
      if (node.value.startsWith('.')) {
        const to = layerOf(resolve(dirname(context.filename), node.value));
        const messageId = violation(from, to);
        if (messageId) context.report({ node, messageId, data: { from, to } });
      } else if (isBuiltin(node.value) && rankOf(from) < rankOf('io')) {
        context.report({ node, messageId: 'builtin' });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
