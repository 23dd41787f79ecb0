import { ALONE, type Cluster, type Ranks } from '../runtime/ranks.js';
import type { Report } from '../solvers/report.js';
import { partOf } from './mesh/part.js';
import { shareOf } from './share.js';
import type { World } from './world.js';
import { matrixPart } from './matrix/part.js';
import { matrixShare } from './matrix/share.js';

/** Each time and size is the greatest rank's. Of warnings that differ only in their numbers, such as a place, the first stays. */
function merged(own: Report, ranks: Ranks): Report {
  const all = ranks.gather({ ...own, history: [] });
  const most = (of: (report: Report) => number): number =>
    all.reduce((found, report) => Math.max(found, of(report)), 0);
  const warnings = new Map<string, string>();
  all.forEach((report, rank) => {
    for (const warning of report.warnings) {
      const kind = warning.replace(/-?\d[\d.e+-]*/g, '');
      if (rank === 0) warnings.set(warnings.has(kind) ? warning : kind, warning);
      else if (!warnings.has(kind)) warnings.set(kind, warning);
    }
  });
  return {
    ...own,
    setupSeconds: most(({ setupSeconds }) => setupSeconds),
    solveSeconds: most(({ solveSeconds }) => solveSeconds),
    phases: {
      mesh: most(({ phases }) => phases.mesh),
      assembly: most(({ phases }) => phases.assembly),
      hierarchy: most(({ phases }) => phases.hierarchy),
      iteration: most(({ phases }) => phases.iteration),
    },
    memoryBytes: most(({ memoryBytes }) => memoryBytes),
    ranks: ranks.size,
    warnings: [...warnings.values()],
  };
}

/** All that the core asks of MPI. */
export function clusterOf(world: World): Cluster {
  return {
    size: world.size,
    ranks: () => (world.isBusy || world.size === 1 ? ALONE : world),
    partOf(...given) {
      const part = partOf(world, ...given);
      (part.cut ?? part.tree).share = shareOf(part);
      return part;
    },
    shareSystem(...given) {
      const part = matrixPart(world, ...given);
      return { blocks: part.blocks, share: matrixShare(part) };
    },
    merged,
  };
}
