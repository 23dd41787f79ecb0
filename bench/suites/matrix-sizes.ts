import { Sampler } from '../measure/sampler.js';
import { isAvailable } from '../peers/peer.js';
import { fenicsx, sipMatrices, type Cells, type Medium } from '../workloads/fenicsx.js';
import { matrixWorkload } from '../workloads/matrices.js';
import { OUTCOME, PER_UNKNOWN, SOLVER } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

/** Per degree, the cells per axis of the smaller mesh. The larger one has 64 times its elements. */
const SMALLER = { triangles: [32, 24, 20], tetrahedra: [7, 5, 4] };
const MEDIA: Medium[] = ['uniform', '1 or 1e6', '1 to 1e6'];

async function grow(cells: Cells, sizes: number[], degree: number, medium: Medium): Promise<Row[]> {
  const rows: Row[] = [];
  for (const n of sizes) {
    const sampler = new Sampler(matrixWorkload(await sipMatrices(cells, n, degree, medium)));
    await sampler.sample();
    const summary = sampler.summary();
    const growth = rows[0] && summary.iterations - Number(rows[0].iterations);
    rows.push({ ...summary, solver: `n=${n}`, growth });
  }
  return rows;
}

export const matrixSizeSuite: Suite = {
  name: 'matrix-sizes',
  title: "Iterations on another code's matrices over a 64-fold size",
  columns: [
    { ...SOLVER, title: 'mesh' },
    ...OUTCOME,
    { key: 'growth', title: 'growth', format: String },
    PER_UNKNOWN,
  ],
  metric: { key: 'iterations', title: 'iterations' },
  cases: ({ smoke }): Case[] =>
    MEDIA.flatMap((medium) =>
      (['triangles', 'tetrahedra'] as const).flatMap((cells) =>
        SMALLER[cells].map((n, index) => {
          const sizes = smoke ? [2, 3] : [n, n * (cells === 'triangles' ? 8 : 4)];
          return {
            name: `SIP ${cells} p=${index + 1} μ: ${medium}`,
            run: async () => (isAvailable(fenicsx) ? grow(cells, sizes, index + 1, medium) : []),
          };
        }),
      ),
    ),
};
