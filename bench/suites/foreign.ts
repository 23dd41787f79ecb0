import type { Dimension } from '../cases.js';
import { measureMatrix } from '../measure/matrix.js';
import { isAvailable } from '../peers/peer.js';
import type { Settings } from '../settings.js';
import { fenicsx, sipMatrices, type Cells } from '../workloads/fenicsx.js';
import { ldgMatrices } from '../workloads/matrices.js';
import { PER_UNKNOWN, WHOLE_SOLVE } from './columns.js';
import type { Case, Suite } from './suite.js';

function ldg(dimension: Dimension, n: number, settings: Settings): Case {
  return {
    name: `LDG ${dimension}D p=3`,
    run: () => measureMatrix(ldgMatrices(dimension, settings.smoke ? 3 : n), settings),
  };
}

function sip(cell: Cells, n: number, settings: Settings): Case {
  return {
    name: `SIP ${cell} p=2`,
    run: async () =>
      isAvailable(fenicsx) ? measureMatrix(await sipMatrices(cell, settings.smoke ? 3 : n), settings) : [],
  };
}

export const foreignSuite: Suite = {
  name: 'foreign',
  title: "Set-up plus solve of another code's matrix, on one thread",
  columns: WHOLE_SOLVE,
  metric: PER_UNKNOWN,
  // Each has a little over 250,000 unknowns.
  cases: (settings): Case[] => [
    ldg(2, 128, settings),
    ldg(3, 16, settings),
    sip('triangles', 145, settings),
    sip('graded triangles', 149, settings),
    sip('tetrahedra', 17, settings),
  ],
};
