import { describe, expect, it } from 'vitest';
import { renderLinePlot, type Point } from '../../bench/plot/line-plot.js';
import { createScale } from '../../bench/plot/scale.js';

const render = (line: Point[], label = 'a') =>
  renderLinePlot({
    title: label,
    x: { label },
    y: { label, log: true },
    panels: [{ title: label, series: [{ label, line }] }],
  });

describe('line plots', () => {
  it.each([
    [false, [0.1, 0.7], '0.1 0.2 0.3 0.4 0.5 0.6 0.7'],
    [false, [-3, 18], '-5 0 5 10 15 20'],
    [true, [0.03, 0.9], '0.02 0.05 0.1 0.2 0.5 1'],
    [true, [2e-6, 0.01], '10⁻⁶ 10⁻⁵ 10⁻⁴ 0.001 0.01'],
  ])('span the data with round ticks %#', (log, values, labels) => {
    expect(
      createScale({ label: '', log }, values)
        .ticks.map(({ label }) => label)
        .join(' '),
    ).toBe(labels);
  });

  it('put the geometric mean in the middle of a log axis', () => {
    expect(createScale({ label: '', log: true, ticks: [1, 100] }, []).fraction(10)).toBeCloseTo(0.5, 12);
  });

  it('escape their words', () => {
    const svg = render([[1, 1]], '<b> & c');
    expect(svg).not.toContain('<b>');
    expect(svg).toContain('&#60;b&#62; &#38; c');
  });

  it('survive no points, one point, and points that an axis cannot show', () => {
    const awkward: Point[][] = [
      [],
      [[0, 1]],
      [
        [1, 0],
        [NaN, 1],
        [2, Infinity],
        [3, 2],
      ],
    ];
    for (const line of awkward) expect(render(line)).not.toMatch(/NaN|Infinity|undefined/);
  });
});
