// Warnings about what the mesh cannot resolve, and second thoughts about data that seem incompatible.
import { fieldsOf } from '../../forms/coefficient.js';
import type { Conditions } from '../../forms/conditions.js';
import type { Domain } from '../../space/domain.js';
import type { Jumps } from '../../forms/face-load.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { surveyFaces } from '../../forms/resolution/faces.js';
import { unresolvedHoles } from '../../forms/resolution/holes.js';
import { isNoise, surveySource } from '../../forms/resolution/source.js';
import type { Survey } from '../../forms/resolution/suspects.js';
import type { Tree } from '../../mesh/tree.js';
import { fitsCells } from '../../validation/image.js';
import { formatPoint, type CheckedField } from '../../validation/field.js';
import type { Space } from '../../space/space.js';

/** The data of one solve. The source has fields unless it is a solution or nodal values, which need no quadrature. */
export interface Data {
  readonly source?: readonly CheckedField[];
  readonly conditions: Conditions;
  readonly jumps: Jumps;
}

/** How many cells, or faces of a kind, every solve examines; and one that would otherwise be refused. */
const ROUTINE = 4;
const THOROUGH = 2000;
/** Quadrature that misses this share of a datum earns a warning. */
const MISSED_SHARE = 0.01;

function placeOf(point: readonly number[], dimension: number): string {
  return formatPoint(
    point.map((x) => Number(x.toPrecision(5))),
    dimension,
  );
}

function warningOn(survey: Survey, { grid: { dimension }, ranks }: Space): string[] {
  const own = survey.suspects.map((suspect) => {
    const { missed, doubt, place } = suspect.examine();
    return {
      argument: suspect.argument,
      roughness: suspect.roughness,
      place,
      error: Math.abs(missed) + doubt,
    };
  });
  const found = ranks
    .gather(own)
    .flat()
    .sort((a, b) => b.roughness - a.roughness)
    .slice(0, ROUTINE);
  const error = Math.hypot(...found.map((entry) => entry.error));
  // Smooth data are integrated far better than their top modes suggest, and need no pass to find their size.
  if (found.every((entry) => entry.error <= MISSED_SHARE * entry.roughness)) return [];
  if (!(error > MISSED_SHARE * survey.size())) return [];
  const { argument, place } = found.reduce((a, b) => (b.error > a.error ? b : a));
  return [
    `${argument} varies too fast for the mesh near ${placeOf(place, dimension)}, so u may be wrong far from there too. Refine the mesh there with \`size\`, use more cells, or solve adaptively.`,
  ];
}

const varies = (fields?: readonly CheckedField[]): fields is readonly CheckedField[] =>
  fields?.some(({ constant }) => constant === undefined) ?? false;

/** `coefficients` are the source's. */
export function dataWarnings(
  domain: Domain,
  fluxes: Fluxes,
  data: Data,
  coefficients: Float64Array,
): string[] {
  const { source, conditions, jumps } = data;
  // With σ, a constant in f only shifts u.
  const lessMean = fluxes.equation.reaction.some(({ constant }) => constant !== 0);
  const { space } = domain;
  const ofSource = varies(source)
    ? warningOn(surveySource(domain, source, coefficients, ROUTINE, lessMean), space)
    : [];
  const warnings = [
    // No mesh would resolve noise.
    ...ofSource.filter(() => !isNoise(domain, coefficients)),
    ...Object.values(surveyFaces(domain, conditions, jumps, ROUTINE)).flatMap((survey) =>
      warningOn(survey, space),
    ),
  ];
  const ignored = [...Object.values(jumps), fluxes.equation.resistance].find(
    ({ constant }) => constant !== 0,
  );
  if (ignored && !space.ranks.any(domain.facets.some((facet) => fluxes.isInterface(facet))))
    warnings.push(
      `${ignored.argument} has no effect, because no two phases of the mesh meet. Give the mesh \`interfaces\`.`,
    );
  return warnings;
}

/** A name that is on no part of the boundary is most likely a misplaced shape. */
export function nameWarnings({ space: { cut, rules, ranks }, equation }: Fluxes): string[] {
  if (!cut || cut.boundary.names.length === 0) return [];
  const sides = new Set(rules!.facets.map(({ side }) => side));
  const present = new Set(ranks.gather([...sides].flatMap((side) => cut.boundary.sides[side] ?? [])).flat());
  return cut.boundary.names.flatMap((name) => {
    if (present.has(name)) return [];
    if (equation.conditionKeys.includes(name))
      return `problem.boundary.${name} has no effect, because no part of the boundary has that name.`;
    return cut.boundary.patches.has(name) ? `mesh.patches.${name} holds no part of the boundary.` : [];
  });
}

/** The mesh sees an image only at its quadrature points. */
export function imageWarnings({ space: { grid, cut, elements }, equation }: Fluxes): string[] {
  const { refinement } = cut?.cells.tree ?? (elements as Tree);
  const halvings = refinement?.depth.reduce((a, b) => Math.min(a, b)) ?? 0;
  const finest = { ...grid, cells: grid.cells.map((count) => count * 2 ** halvings) };
  const field = [...fieldsOf(equation), equation.reaction]
    .flat()
    .find(({ image }) => image && !fitsCells(image, finest));
  if (!field) return [];
  return [
    `${field.argument} is an image whose voxels end within cells, so u is less accurate and some voxels may be missed. Give the mesh ${field.image!.shape.join(' × ')} cells, or a multiple.`,
  ];
}

export function holeWarnings(fluxes: Fluxes): string[] {
  const [hole] = unresolvedHoles(fluxes);
  if (!hole) return [];
  const { centre, radius, h } = hole;
  const [size, width] = [radius, h].map((length) => Number(length.toPrecision(2)));
  return [
    `mesh.domain has a hole of radius ${size} near ${placeOf(centre, fluxes.space.grid.dimension)}, too small for cells of width ${width}, so u may be wrong far from it too. Refine the mesh there with \`size\`, down to cells as small as the hole, or solve adaptively.`,
  ];
}

/** What quadrature has done to ∫ f + ∮ h. */
export interface Recount {
  /** Per element: what it has missed, and how uncertain the rest is. */
  readonly errors: readonly { element: number; missed: number; doubt: number }[];
  readonly sourceIsNoise: boolean;
}

export function recount(
  domain: Domain,
  { source, conditions, jumps }: Data,
  coefficients: Float64Array,
): Recount {
  const sourceIsNoise = isNoise(domain, coefficients);
  const { neumann, robin, jumpFlux } = surveyFaces(domain, conditions, jumps, THOROUGH);
  const surveys = [neumann, robin, jumpFlux];
  if (varies(source) && !sourceIsNoise)
    surveys.push(surveySource(domain, source, coefficients, THOROUGH, false));
  const errors = surveys.flatMap(({ suspects }) =>
    suspects.map((suspect) => ({ element: suspect.element, ...suspect.examine() })),
  );
  return { errors, sourceIsNoise };
}
