import type { Solved } from '../../answers/solved.js';
import { FaceLoad, scatter } from '../../forms/face-load.js';
import { projectPointSources, type PlacedSource } from '../../forms/point-sources.js';
import { DgFunction } from '../../space/dg-function.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { RightHandSide } from '../../krylov/system.js';
import type { Vector } from '../../runtime/vector.js';
import { dataSize, isCompatible, makeCompatible } from '../compatibility.js';
import { loadFunction } from './function-data.js';
import { dataWarnings, recount, type Data } from './resolution.js';
import { addFaceLoad, completeForOffset } from './right-hand-side.js';
import type { PoissonSetup } from './setup.js';
import type { FunctionData } from './solution.js';

export interface Load extends RightHandSide {
  /** What the solution keeps. */
  readonly data: Pick<Solved, 'faces' | 'source' | 'conditions' | 'pointSources' | 'excess'>;
  readonly warnings: string[];
  /** On a singular problem, the constant that was removed from f. */
  readonly defect?: number;
}

function patternOn({ runs }: ComponentConstant, element: number): Float64Array | undefined {
  return runs.find(({ begin, end }) => begin <= element && element < end)?.pattern;
}

/**
 * Data with steps may seem incompatible through quadrature error alone. This integrates them anew, adds to b what was
 * missed, and returns the defect that each component may still have. `coefficients` are the source's.
 */
function correctQuadrature(
  { discretisation: { domain }, projection, nullSpace }: PoissonSetup,
  data: Data,
  coefficients: Vector,
  b: Vector,
  warnings: string[],
): number[] {
  const { errors, sourceIsNoise } = recount(domain, data, coefficients.doubles);
  if (sourceIsNoise) {
    warnings.push(
      'The source is as rough as rounding noise, so its mean was taken for an error and removed.',
    );
    projection.applyMass(coefficients);
  }
  return nullSpace.map((constant) => {
    let allowance = sourceIsNoise ? dataSize(constant, coefficients.doubles) : 0;
    for (const { element, missed, doubt } of errors) {
      const pattern = patternOn(constant, element);
      pattern?.forEach((value, mode) => (b.doubles[element * pattern.length + mode] += missed * value));
      if (pattern) allowance += 2 * doubt;
    }
    return constant.ranks.sum(allowance);
  });
}

/** Writes the right-hand side for these data to the iteration's r. */
export function loadData(
  setup: PoissonSetup,
  source: { argument: string; value: FunctionData },
  pointSources: readonly PlacedSource[],
  { conditions, jumps }: Omit<Data, 'source'>,
): Load {
  const { discretisation, nullSpace } = setup;
  const { domain, fluxes } = discretisation;
  const { r: b, p: work } = setup.solver.iteration;
  // Data that read an earlier solution are not kept, or each step of a time loop would keep all those before it.
  const readsBefore = DgFunction.reads;
  const faces = new FaceLoad(domain, fluxes, conditions, jumps);
  const { reads } = DgFunction;
  const loadSource = (target: Vector): Data['source'] =>
    loadFunction(source.argument, source.value, setup, target);
  const data = { source: loadSource(b), conditions, jumps };
  const keptSource = data.source && DgFunction.reads === reads ? data.source : b.doubles.slice();
  const warnings = dataWarnings(domain, fluxes, data, b.doubles);
  for (const { argument, side } of pointSources)
    if (side !== undefined)
      warnings.push(`${argument} has no effect on u, because it lies where u is imposed.`);
  const atPoints = projectPointSources(setup.mesh, domain, fluxes, pointSources);
  scatter(atPoints, b.doubles);
  setup.projection.applyMass(b);
  const sizes = nullSpace.map((constant) => dataSize(constant, b.doubles, faces.fluxSize));
  addFaceLoad(discretisation, faces, b, work);

  let allowances: number[] | undefined;
  if (
    b.heap.ranks.any(
      nullSpace.some((constant, component) => !isCompatible(constant.dot(b), sizes[component])),
    )
  ) {
    loadSource(work);
    allowances = correctQuadrature(setup, data, work, b, warnings);
  }
  const about = {
    argument: pointSources.length > 0 && source.value === 0 ? 'problem.pointSources' : 'problem.source',
    defect: '(∫ f + ∮ h) / volume',
    project: setup.settings.projectIncompatible,
    allowances,
    sink: discretisation.scaling?.sink,
  };
  const defect = nullSpace.length > 0 ? makeCompatible(b, nullSpace, sizes, about, warnings) : undefined;
  const lessOffset = (offset: number, target: Vector, spare: Vector): void => {
    loadSource(target);
    scatter(atPoints, target.doubles);
    completeForOffset(setup, data, offset, target, spare);
  };
  const excess = new Float64Array(domain.space.elements.count);
  const onResidual = (r: Vector, unit: number): void => setup.projection.means(r.doubles, unit, excess);
  const kept = {
    faces: faces.data,
    source: keptSource,
    conditions: reads === readsBefore ? conditions : undefined,
    pointSources,
    excess,
  };
  return { values: b.doubles.slice(), lessOffset, onResidual, data: kept, warnings, defect };
}
