import { describe, expect, it } from 'vitest';
import { EXAMPLES } from '../../web/model/examples.js';
import { toProblemFile } from '../../web/model/problem-file.js';
import { DEFAULTS, type Settings } from '../../web/model/settings.js';
import { fromFragment, LinkError, toFragment } from '../../web/model/url-state.js';
import { solveFile, type Solved } from '../../web/worker/solve.js';

const solve = (changes: Partial<Settings>) =>
  solveFile(toProblemFile({ ...DEFAULTS, cells: '4', ...changes }), () => {});

describe('the playground’s examples', () => {
  it.each(EXAMPLES)('$title survives the URL and is solved', ({ settings }) => {
    expect(fromFragment(toFragment(settings))).toEqual(settings);
    const outcome = solve(settings);
    expect(outcome).toHaveProperty('result.runs.flux.report.stop', 'tolerance');
    expect((outcome as Solved).result.l2Error ?? 0).toBeLessThan(1e-3);
  });
});

describe('the playground’s comparison', () => {
  it('shows only primal coarsening slowing down with resolution', () => {
    const [coarse, fine] = ['16', '128'].map(
      (cells) => (solve({ ...EXAMPLES[1].settings, cells }) as Solved).result.runs,
    );
    expect(fine.flux.report.iterations).toBeLessThanOrEqual(coarse.flux.report.iterations + 1);
    expect(fine.primal.report.iterations).toBeGreaterThan(coarse.primal.report.iterations + 3);
  });
});

describe('the playground’s refusals', () => {
  it.each(['__proto__=1', 'dimension=1e9', 'boxKind=other', `source=${'1'.repeat(2001)}`])(
    'refuses malformed link %#',
    (fragment) => expect(() => fromFragment(fragment)).toThrow(LinkError),
  );

  it.each<[Partial<Settings>, string, RegExp]>([
    [{ cells: '257' }, 'cells', /256 cells per side/],
    [{ cells: '17', dimension: '3', degree: '1', domain: 'x - 0.3' }, 'cells', /16 cells per side/],
    [{ cells: 'many' }, 'cells', /expected/],
    [{ size: '1e-6' }, 'size', /^the playground's limit/],
    [{ interfaces: 'x\nx\nx\nx\nx' }, 'interfaces', /at most 4/],
    [{ interfaces: 'x - 0.3', source: '1\n2*q' }, 'source', /line 2, character 3/],
    [{ boxKind: 'robin', boxAlpha: '-1' }, 'boxAlpha', /negative/],
    [{ domain: 'x - 0.6', domainValue: 'log(-x)' }, 'domainValue', /NaN/],
    [{ domain: '1' }, 'domain', /empty/],
  ])('blames the right field for %j', (changes, name, message) => {
    expect(solve(changes)).toContainEqual({ name, message: expect.stringMatching(message) });
  });
});
