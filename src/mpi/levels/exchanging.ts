// Makes any back end's level one of several ranks: it is the same level, with an exchange of ghosts around each product and
// between the stages of a sweep.
import type {
  CompileSettings,
  LinearOperator,
  Smoothable,
  StoredMatrix,
  StoredTransfer,
} from '../../backends/backend.js';
import { sweepingSolver } from '../../backends/scalar/levels.js';
import type { Heap } from '../../runtime/heap.js';
import { Vector } from '../../runtime/vector.js';
import type { Layout } from '../layout.js';
import type { Route } from '../route.js';
import { borderOf, turnsOf, type Border } from './border.js';

/** A level stays on so many ranks that each has at least this many elements. Fewer would spend their time on messages. */
export const LEAST_ELEMENTS = 256;

export function exchangingOperator(
  local: LinearOperator | undefined,
  layout: Layout,
  route = layout.halo,
): LinearOperator {
  return {
    multiply(x, target, source, sign): void {
      layout.world.meet();
      route.copy(x.values, x.values, x.length / layout.count);
      local?.multiply(x, target, source, sign);
      for (const vector of [x, target]) layout.clearGhosts(vector.values);
    },
  };
}

/** For the table of levels: the most that any rank sends on these routes. */
function trafficOf({ world, active }: Layout, routes: readonly Route[], elementBytes: number): string {
  if (active <= 1) return '1 rank';
  const sizes = routes.flatMap((route) => route.messageSizes(elementBytes));
  const bytes = sizes.reduce((sum, size) => sum + size, 0);
  return `${active} ranks, ${world.max(sizes.length)} messages, ${Math.ceil(world.max(bytes) / 1000)} kB`;
}

function exchangingSmoother(
  matrix: StoredMatrix,
  layout: Layout,
  border: Border,
  settings: CompileSettings,
): Smoothable {
  const [{ blockSize: size }, { reads, stages }] = [matrix, border];
  const local = layout.owned > 0 ? matrix.smoothable({ ...settings, sweeps: 1, stages }) : undefined;
  const fetch = (route: Route, { values }: Vector): void => route.copy(values, values, size);
  const turns = turnsOf(border, settings.sweeps);
  const exchanges = turns.flatMap(({ route }) => route ?? []);
  // A forward pass leaves the ghosts up to date, for the residual that follows it.
  let hasGhosts = false;
  return {
    form: `${local?.form}; ${trafficOf(layout, [reads, ...exchanges, ...exchanges], size * settings.precision)}`,
    multiply(x, target, source, sign): void {
      if (!hasGhosts) fetch(reads, x);
      if (local) local.multiply(x, target, source, sign);
      else target.clear();
    },
    smooth(x, b, { weight, backward, fromZero }): void {
      if (fromZero) x.clear();
      else fetch(reads, x);
      let restIsZero = fromZero;
      for (const turn of backward ? turns.toReversed() : turns) {
        const pass = { weight: turn.share * weight, backward };
        for (const stage of backward ? turn.stages.toReversed() : turn.stages) {
          local?.smooth(x, b, { ...pass, stage, fromZero: restIsZero && stage === 1 });
          restIsZero &&= stage !== 1;
        }
        if (turn.route) fetch(turn.route, x);
      }
      if (backward) layout.clearGhosts(x.values);
      hasGhosts = !backward;
    },
    jacobi: layout.world.any(local?.jacobi !== undefined)
      ? (x, b, weight, target): void => {
          fetch(reads, x);
          local?.jacobi!(x, b, weight, target);
          layout.clearGhosts(target.values);
          hasGhosts = false;
        }
      : undefined,
    free: () => local?.free(),
  };
}

/** The bottom level must lie on one rank, unless sweeps solve it. */
export function exchangingMatrix(local: StoredMatrix, layout: Layout, sweepsSolve = false): StoredMatrix {
  const { world, owned } = layout;
  const border = borderOf(local, layout);
  return {
    ...local,
    total: layout.total,
    magnitude: () => world.gather(owned > 0 ? local.magnitude() : 0).find(Boolean) ?? 0,
    exact: () => exchangingOperator(owned > 0 ? local.exact() : undefined, layout, border.reads),
    smoothable: (settings) => exchangingSmoother(local, layout, border, settings),
    factorised(settings) {
      if (!sweepsSolve)
        return owned > 0 ? local.factorised!(settings) : { solve: (_, x) => x.clear(), free() {} };
      return sweepingSolver((sweeps) => exchangingSmoother(local, layout, border, { ...settings, sweeps }));
    },
  };
}

/** The coarse elements that a rank's fine ones reach, and the route to them from their owners on the next level. */
export interface Parents {
  readonly count: number;
  readonly size: number;
  readonly route: Route;
}

/** `local` leads from the `parents` to the fine layout. A rank that owns none of that needs none. */
export function exchangingTransfer(
  heap: Heap,
  local: StoredTransfer | undefined,
  fine: Layout,
  { count, size, route }: Parents,
): StoredTransfer & { holds: unknown } {
  return {
    holds: local,
    compile(precision) {
      const own = fine.owned > 0 ? local!.compile(precision) : undefined;
      const parents = new Vector(heap, count * size, precision);
      return {
        interpolation: {
          multiply(x, target, source, sign): void {
            route.copy(x.values, parents.values, size);
            own?.interpolation.multiply(parents, target, source, sign);
          },
          free: () => [own?.interpolation, parents].forEach((part) => part?.free()),
        },
        restriction: {
          multiply(x, target): void {
            fine.clearGhosts(x.values);
            own?.restriction.multiply(x, parents);
            target.clear();
            route.addBack(target.values, parents.values, size);
          },
          free: () => own?.restriction.free(),
        },
      };
    },
    restrict: (anchors) => route.carryBack(anchors.length > 0 ? local!.restrict(anchors) : []),
  };
}
