// A constant μ on a uniform grid. Every rank has coarsened the 1D problems, and takes its window of them.
import type { StoredLevel } from '../../backends/backend.js';
import { tensorLevel, type AssembledLevel } from '../../backends/stencil/levels.js';
import type { Equation } from '../../forms/equation.js';
import type { Transfer } from '../../multigrid/terms.js';
import type { PoissonSettings } from '../../solvers/poisson/settings.js';
import type { Part } from '../mesh/part.js';
import { exchangingMatrix, exchangingTransfer } from './exchanging.js';
import { GridWindow, identityStep, onWindow } from './grid-windows.js';

export function tensorLevels(
  part: Part,
  levels: readonly AssembledLevel[][],
  { scheme }: Equation,
  settings: PoissonSettings,
): StoredLevel[] {
  const reach = scheme === 'ldg-central' ? 2 : 1;
  const stored: StoredLevel[] = [];
  let window = GridWindow.finest(part);
  for (let depth = 0; ; depth++) {
    const axes = levels[Math.min(depth, levels.length - 1)];
    const { layout, cells } = window;
    // Levels that stand in for those of a varying μ have more below them.
    const gathers = !axes[0].transfer && !settings.pointwise && window.depth > 0;
    const step = axes.map(
      ({ transfer, matrix }) =>
        (gathers
          ? identityStep(matrix.store, matrix.shape.rows, matrix.shape.rowSize)
          : transfer) as Transfer,
    );
    const own = step[0] && window.stepOf(step);
    const { matrix, transfer } = tensorLevel(
      axes.map(({ matrix: line, level }, axis) => ({
        matrix: onWindow(line, cells.window, axis),
        level: { mass: onWindow(level.mass!, cells.window, axis) },
        transfer: own?.lines[axis],
      })),
    );
    const keepsCells =
      !own || (!gathers && step.every(({ interpolation: { shape } }) => shape.rows === shape.columns));
    if (!keepsCells) window = window.coarser(step, reach, gathers);
    stored.push({
      matrix: exchangingMatrix(matrix, layout),
      transfer: keepsCells
        ? transfer
        : exchangingTransfer(axes[0].matrix.store.heap, transfer, layout, window.parentsOf(own, layout)),
    });
    if (!own) return stored;
  }
}
