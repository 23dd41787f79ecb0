// Neither AssemblyScript nor Binaryen unrolls loops. This transform rewrites
//   for (let j = 0; j < unrolled(n); j++) body
// as `if (0 < n) { const j = 0; body } if (1 < n) …`, so that j is a constant and dead copies vanish.
import { CommonFlags, Node, NodeKind, Token } from 'assemblyscript';
import { Transform } from 'assemblyscript/transform';

const MAX_TRIPS = 9;

function unrolledBound(statement) {
  if (statement.kind !== NodeKind.For) return null;
  const bound = statement.condition?.right;
  return bound?.kind === NodeKind.Call && bound.expression.text === 'unrolled' ? bound.args[0] : null;
}

function unroll(loop, bound) {
  const { range } = loop;
  const counter = loop.initializer.declarations[0].name;
  const trips = Array.from({ length: MAX_TRIPS }, (_, trip) => {
    const value = Node.createIntegerLiteralExpression(globalThis.i64_new(trip), range);
    const declaration = Node.createVariableDeclaration(counter, null, CommonFlags.Const, null, value, range);
    const body = [Node.createVariableStatement(null, [declaration], range), loop.body];
    const condition = Node.createBinaryExpression(Token.LessThan, value, bound, range);
    return Node.createIfStatement(condition, Node.createBlockStatement(body, range), null, range);
  });
  return Node.createBlockStatement(trips, range);
}

function rewrite(node) {
  if (node.statements) node.statements = node.statements.map(rewrite);
  for (const child of ['body', 'ifTrue', 'ifFalse']) if (node[child]) node[child] = rewrite(node[child]);
  const bound = unrolledBound(node);
  return bound ? unroll(node, bound) : node;
}

export default class UnrollTransform extends Transform {
  afterParse(parser) {
    parser.sources.filter((source) => !source.isLibrary).forEach(rewrite);
  }
}
