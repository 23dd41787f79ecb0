import { COARSENINGS, type Coarsening } from '../model/messages.js';
import { byId, svg } from './dom.js';

/** The relative residual at the start and after each iteration. */
export type Histories = Record<Coarsening, number[]>;

/** The plot's edges within the viewBox. */
const [LEFT, RIGHT, TOP, BOTTOM] = [44, 388, 10, 226];

export function drawConvergence(histories: Histories): void {
  // Zero data give a residual of zero, and a breakdown none at all.
  const decades = COARSENINGS.map((name) =>
    histories[name].filter(Number.isFinite).map((residual) => Math.log10(Math.max(residual, 1e-16))),
  );
  const longest = Math.max(5, ...decades.map(({ length }) => length - 1));
  const step = [1, 2, 5, 10].find((candidate) => longest <= 8 * candidate) ?? 20;
  const last = step * Math.ceil(longest / step);
  const high = 2 * Math.ceil(Math.max(0, ...decades.flat()) / 2);
  const low = 2 * Math.floor(Math.min(-10, ...decades.flat()) / 2);
  const x = (iteration: number): number => LEFT + ((RIGHT - LEFT) * iteration) / last;
  const y = (decade: number): number => TOP + ((BOTTOM - TOP) * (high - decade)) / (high - low);

  const parts = [svg('text', { x: (LEFT + RIGHT) / 2, y: BOTTOM + 36 }, 'Iteration')];
  for (let decade = low; decade <= high; decade += 2) {
    const exponent = svg('tspan', { dy: -5, class: 'exponent' }, String(decade).replace('-', '−'));
    parts.push(
      svg('line', { x1: LEFT, x2: RIGHT, y1: y(decade), y2: y(decade) }),
      svg('text', { x: LEFT - 8, y: y(decade) + 4, class: 'end' }, '10', exponent),
    );
  }
  for (let iteration = 0; iteration <= last; iteration += step)
    parts.push(svg('text', { x: x(iteration), y: BOTTOM + 18 }, String(iteration)));
  decades.forEach((series, index) => {
    const points = series.map((decade, iteration) => `${x(iteration)},${y(decade)}`).join(' ');
    const dots = series.map((decade, iteration) =>
      svg('circle', { cx: x(iteration), cy: y(decade), r: 2.4 }),
    );
    parts.push(svg('g', { class: COARSENINGS[index] }, svg('polyline', { points }), ...dots));
  });
  byId('convergence').replaceChildren(...parts);
}
