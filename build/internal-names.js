// The members that the minifier may rename. It goes by name, so only those that nothing outside the core's bundle can mean.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';

/** These are not in the core, and use at most its public types. */
const APART = /^(python|shapes|io.(arrays|expression|images|writing))\b/;
/** These go into other bundles, or name what WebAssembly, a worker or the host provides. */
const OUTSIDE = /^(cli|io|options|output)\b|^runtime.(host|kernels|task-board|team|threads|unpack|worker)/;

function visit(path, action) {
  const walk = (node, parent) => {
    action(node, parent);
    node.forEachChild((child) => void walk(child, node));
  };
  walk(ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest));
}

const declaresMember = (node, parent, path) =>
  ts.isClassElement(node) ||
  ts.isTypeElement(node) ||
  ts.isParameterPropertyDeclaration(node, parent) ||
  (ts.isPropertyAssignment(node) && path.endsWith('layouts.generated.ts'));

const namesVariable = (node) =>
  [ts.isVariableDeclaration, ts.isFunctionDeclaration, ts.isImportSpecifier, ts.isNamedTupleMember].some(
    (is) => is(node),
  ) ||
  (ts.isParameter(node) && !node.modifiers);

/** Matches the members that src/ declares, but for those that it quotes and those in the file of public types. */
export function internalNames(publicTypes) {
  const [declared, kept] = [new Set(), new Set()];
  visit(publicTypes, (node) => node.text && kept.add(node.text));
  for (const path of readdirSync('src', { recursive: true }).filter(
    (name) => name.endsWith('.ts') && !APART.test(name),
  )) {
    visit(`src/${path}`, (node, parent) => {
      if (node.name && declaresMember(node, parent, path)) declared.add(node.name.text);
      const isQuoted = ts.isStringLiteralLike(node) && !path.endsWith('.generated.ts');
      const isMemberName = (parent?.name === node || parent?.propertyName === node) && !namesVariable(parent);
      if (isQuoted || (OUTSIDE.test(path) && isMemberName)) kept.add(node.text);
    });
  }
  return new RegExp(`^(${[...declared].filter((name) => name && !kept.has(name)).join('|')})$`);
}
