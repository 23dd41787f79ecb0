// The members that the minifier renames, alike in the bundles of the core and of mpi/. It goes by name, so only those that nothing
// outside these two can mean.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { shortName } from './short-names.js';

/** These are not in the core, and use at most its public types. */
const APART = /^(python|shapes|io.(arrays|expression|images|writing))\b/;
/** These go into other bundles, or name what WebAssembly, a worker or the host provides. */
const OUTSIDE = /^(cli|io|options|output)\b|^runtime.(host|kernels|task-board|team|threads|unpack|worker)/;

function visit(node, action, parent) {
  action(node, parent);
  node.forEachChild((child) => void visit(child, action, node));
}

const parse = (path) => ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);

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

/** Those of `names` that the core also uses for a member of the language or the host, such as a memory's `shared`. */
function alsoBuiltIn(names) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const program = ts.createProgram(
    ['src/index.ts', 'src/mpi/index.ts'],
    ts.parseJsonConfigFileContent(config, ts.sys, '.').options,
  );
  const checker = program.getTypeChecker();
  const ownerOf = (node) => {
    if (ts.isPropertyAccessExpression(node)) return checker.getTypeAtLocation(node.expression);
    if (ts.isObjectLiteralExpression(node.parent)) return checker.getContextualType(node.parent);
    return ts.isObjectBindingPattern(node.parent) ? checker.getTypeAtLocation(node.parent) : undefined;
  };
  const found = [];
  for (const file of program.getSourceFiles().filter(({ isDeclarationFile }) => !isDeclarationFile)) {
    visit(file, (node) => {
      const name = (node.propertyName ?? node.name)?.text;
      const member = names.has(name) && ownerOf(node)?.getNonNullableType().getProperty(name);
      if (member?.declarations?.some((place) => place.getSourceFile().isDeclarationFile)) found.push(name);
    });
  }
  return found;
}

/** A short name for each member that src/ declares, but for those that it quotes and those in the files of public types. */
export function internalNames(publicTypes) {
  const [declared, kept, uses] = [new Set(), new Set([undefined]), new Map()];
  for (const path of publicTypes) visit(parse(path), (node) => kept.add(node.text));
  for (const path of readdirSync('src', { recursive: true }).sort()) {
    if (!path.endsWith('.ts') || APART.test(path)) continue;
    visit(parse(`src/${path}`), (node, parent) => {
      if (node.name && declaresMember(node, parent, path)) declared.add(node.name.text);
      const isQuoted = ts.isStringLiteralLike(node) && !path.endsWith('.generated.ts');
      const isMemberName = (parent?.name === node || parent?.propertyName === node) && !namesVariable(parent);
      if (isQuoted || (OUTSIDE.test(path) && isMemberName)) kept.add(node.text);
      if (isMemberName) uses.set(node.text, (uses.get(node.text) ?? 0) + Number(!path.startsWith('mpi')));
    });
  }
  for (const name of kept) declared.delete(name);
  for (const name of alsoBuiltIn(declared)) declared.delete(name);
  let taken = 0;
  const unused = () => {
    const name = shortName(taken++);
    return kept.has(name) || uses.has(name) ? unused() : name;
  };
  return new Map([...declared].sort((a, b) => uses.get(b) - uses.get(a)).map((name) => [name, unused()]));
}
