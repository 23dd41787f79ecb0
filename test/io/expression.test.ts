import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileExpression, POINT, POINT_AND_NORMAL } from '../../src/io/expression/compile.js';
import { ExpressionError, MAX_DEPTH, MAX_LENGTH } from '../../src/io/expression/syntax.js';
import { toEvaluator } from '../../src/io/expression/terms.js';

const SEEDED = { seed: 1, numRuns: 3000 };
const evaluate = (text: string) => toEvaluator(compileExpression(text, POINT_AND_NORMAL))(3, 4, 12, 5, 6, 7);

describe('expressions', () => {
  it.each([
    ['-x^2', -9],
    ['-x**2', -9],
    ['-2^2', -4],
    ['(-x)^2', 9],
    ['2^-x', 0.125],
    ['2^3^2', 512],
    ['2**3**2', 512],
    ['2^-1^2', 0.5],
    ['2^-x*y', 0.5],
    ['z / 2 ^ 2 * x', 9],
    ['x - y - z', -13],
    ['x - -y + +z', 19],
    ['-abs(-x)^3', -27],
    ['.5 + 1. + 1e-1 + 2E+1', 21.6],
    ['nx + 10*ny + 100*nz', 765],
    ['hypot(x, y, z)', 13],
    ['hypot(x*1e200, y*1e200) / 1e200', 5],
    ['min(y, z, x) + max(x, z, y)', 15],
    ['mod(-x, y)', 1],
    ['ln(e) + log(e) + cos(pi)', 1],
    ['−2×cos(π)·x', 6],
    ['x < 1 ? 1 : x < 5 && y >= 4 ? 2 : 3', 2],
    ['x>1?.5:2', 0.5],
    ['1 || 0 && 0', 1],
    ['0 == x < 1', 1],
    ['(x > y || z == 12) * 7', 7],
  ])('reads %s as %d', (text, value) => expect(evaluate(text)).toBeCloseTo(value, 12));

  it('folds a constant expression to a number', () => {
    expect(compileExpression('2*pi^2 + max(0, -1)', POINT)).toBe(2 * Math.PI * Math.PI);
  });

  it.each([
    [' ', /empty/, 0],
    ['2x', /missing operator/, 1],
    ['max(2 x)', /missing operator/, 6],
    ['2(x)', /missing operator/, 1],
    ['x(1-x)', /write x\*\(/, 0],
    ['(1-x)(1-y)', /missing operator/, 5],
    ['1,5', /decimal mark/, 1],
    ['(1,5)', /decimal mark/, 0],
    ['1 + sinn(x)', /did you mean 'sin'/, 4],
    ['2*PI', /did you mean 'pi'/, 2],
    ['1 + nx', /normal/, 4],
    ['sin', /is a function/, 0],
    ['sin(x, y)', /1 argument, not 2/, 0],
    ['min()', /2 or more/, 0],
    ['sin(x', /never closed/, 3],
    ['x)', /closes nothing/, 1],
    ['x^', /after \^/, 2],
    ['x ? 1', /expected ':'/, 5],
    ['x = 1', /compare with ==/, 2],
    ['x.^2', /without a point/, 1],
    ['1.2.3', /one decimal point/, 3],
    ['max(x, )', /after ,/, 7],
    ['(,5)', /after \(/, 1],
    ['x²', /unexpected character/, 1],
    ['0 < x < 1', /do not chain/, 0],
    ['1/0', /Infinity/, 0],
    ['Math.sin(x)', /without a prefix/, 0],
    ['constructor', /unknown name/, 0],
    ['this', /unknown name/, 0],
    ['toString(x)', /unknown function/, 0],
  ])('rejects %j', (text, message, index) => {
    expect(() => compileExpression(text, POINT)).toThrow(message);
    expect(() => compileExpression(text, POINT)).toThrow(expect.objectContaining({ index }));
  });

  it('bounds length and nesting', () => {
    const nested = (depth: number) => `${'abs('.repeat(depth)}x${')'.repeat(depth)}`;
    expect(evaluate(nested(MAX_DEPTH))).toBe(3);
    for (const text of [nested(MAX_DEPTH + 1), `${'-'.repeat(9000)}x`, `${'x^'.repeat(4000)}x`]) {
      expect(() => evaluate(text)).toThrow(/nests more than/);
    }
    expect(() => evaluate('x'.padEnd(MAX_LENGTH + 1))).toThrow(/limit/);
  });

  it('recovers any tree written with the fewest parentheses', () => {
    type Written = { text: string; value: number; rank: number };
    const [SUM, PRODUCT, SIGN, POWER, ATOM] = [0, 1, 2, 3, 4];
    const wrap = ({ text, rank }: Written, least: number) => (rank < least ? `(${text})` : text);
    const raise = (a: number, b: number) => (b === 2 ? a * a : b === 3 ? a * a * a : a ** b);
    const operators = [
      { symbol: '+', rank: SUM, left: SUM, right: PRODUCT, apply: (a: number, b: number) => a + b },
      { symbol: ' - ', rank: SUM, left: SUM, right: PRODUCT, apply: (a: number, b: number) => a - b },
      { symbol: '*', rank: PRODUCT, left: PRODUCT, right: SIGN, apply: (a: number, b: number) => a * b },
      { symbol: '/', rank: PRODUCT, left: PRODUCT, right: SIGN, apply: (a: number, b: number) => a / b },
      { symbol: '^', rank: POWER, left: ATOM, right: SIGN, apply: raise },
      { symbol: ' ** ', rank: POWER, left: ATOM, right: SIGN, apply: raise },
    ];
    const atoms = Object.entries({ x: 3, y: 4, 2: 2, 0.5: 0.5, pi: Math.PI });
    const { tree } = fc.letrec<{ tree: Written }>((tie) => ({
      tree: fc.oneof(
        { maxDepth: 4, depthSize: 'max' },
        fc.constantFrom(...atoms).map(([text, value]) => ({ text, value, rank: ATOM })),
        tie('tree').map((a) => ({ text: `-${wrap(a, SIGN)}`, value: -a.value, rank: SIGN })),
        fc.tuple(tie('tree'), fc.constantFrom(...operators), tie('tree')).map(([a, operator, b]) => ({
          text: wrap(a, operator.left) + operator.symbol + wrap(b, operator.right),
          value: operator.apply(a.value, b.value),
          rank: operator.rank,
        })),
      ),
    }));
    fc.assert(
      fc.property(tree, ({ text, value }) => {
        fc.pre(Number.isFinite(value));
        expect(Math.abs(evaluate(text) - value)).toBeLessThanOrEqual(1e-9 * Math.abs(value));
      }),
      SEEDED,
    );
  });

  it('gives a number or an ExpressionError for any run of tokens', () => {
    const token = fc.constantFrom(
      ...'x 2 . e pi sin max ( ) ( ) , + - * / ^ ** < = ! ? : & |'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(fc.string({ unit: token, maxLength: 8 }), (text) => {
        let outcome: unknown;
        try {
          outcome = evaluate(text);
        } catch (error) {
          outcome = error;
        }
        return typeof outcome === 'number' || outcome instanceof ExpressionError;
      }),
      { ...SEEDED, numRuns: 30_000 },
    );
  });
});
