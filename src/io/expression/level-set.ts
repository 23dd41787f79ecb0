// Takes an expression's min, max and abs apart into smooth surfaces, as a shape has them.
import { withParts, type LevelSet, type ShapeTree } from '../../options/shape.js';
import { compileSyntax, POINT } from './compile.js';
import { parseExpression, type Syntax } from './syntax.js';
import { add, multiply, toEvaluator, type Subexpression } from './terms.js';

/** A sum of kinked terms multiplies their pieces. Past so many it is left whole. */
const MOST_PIECES = 512;

/** A smooth term, or the max or min of some. */
type Pieces = Subexpression | { readonly isMax: boolean; readonly parts: readonly Pieces[] };

const countOf = (pieces: Pieces): number =>
  typeof pieces === 'object' ? pieces.parts.reduce<number>((sum, part) => sum + countOf(part), 0) : 1;

function mapped(pieces: Pieces, change: (term: Subexpression) => Pieces, reverses = false): Pieces {
  if (typeof pieces !== 'object') return change(pieces);
  return {
    isMax: pieces.isMax !== reverses,
    parts: pieces.parts.map((part) => mapped(part, change, reverses)),
  };
}

const times = (pieces: Pieces, factor: number): Pieces =>
  mapped(pieces, (term) => multiply(term, factor), factor < 0);

function apart(node: Syntax): Pieces | undefined {
  if (node.type === 'sign') return times(piecesOf(node.operand), node.operator === '-' ? -1 : 1);
  if (node.type === 'call' && (node.name === 'min' || node.name === 'max'))
    return { isMax: node.name === 'max', parts: node.operands.map(piecesOf) };
  if (node.type === 'call' && node.name === 'abs') {
    const inner = piecesOf(node.operands[0]);
    return 2 * countOf(inner) <= MOST_PIECES ? { isMax: true, parts: [inner, times(inner, -1)] } : undefined;
  }
  if (node.type !== 'binary' || !'+-*/'.includes(node.operator)) return undefined;
  const [left, right] = [piecesOf(node.left), piecesOf(node.right)];
  if (node.operator === '/') return typeof right === 'number' ? times(left, 1 / right) : undefined;
  if (node.operator === '*')
    return typeof right === 'number'
      ? times(left, right)
      : typeof left === 'number'
        ? times(right, left)
        : undefined;
  if (Math.min(countOf(left), countOf(right)) > 1 && countOf(left) * countOf(right) > MOST_PIECES)
    return undefined;
  const second = node.operator === '-' ? times(right, -1) : right;
  return mapped(left, (a) => mapped(second, (b) => add(a, b)));
}

function piecesOf(node: Syntax): Pieces {
  const whole = compileSyntax(node, POINT);
  const pieces = typeof whole === 'number' ? whole : apart(node);
  return typeof pieces === 'object' ? pieces : whole;
}

function treeOf(pieces: Pieces): ShapeTree {
  if (typeof pieces !== 'object') return { kind: 'surface', surface: { at: toEvaluator(pieces) } };
  return { kind: 'junction', all: pieces.isMax, parts: pieces.parts.map(treeOf) };
}

/** For a text that has been compiled without an error, to `whole`. */
export function levelSetOf(text: string, whole: Subexpression): LevelSet {
  const evaluate = toEvaluator(whole);
  const pieces = piecesOf(parseExpression(text));
  return typeof pieces === 'object'
    ? withParts({ tree: treeOf(pieces) }, (x, y, z) => evaluate(x, y, z))
    : evaluate;
}
