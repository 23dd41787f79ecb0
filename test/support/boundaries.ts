const everywhere = (kind) => Array(3).fill([kind, kind]);

const SIDES = {
  dirichlet: everywhere('dirichlet'),
  neumann: everywhere('neumann'),
  robin: everywhere('robin'),
  periodic: Array(3).fill('periodic'),
  mixed: [['dirichlet', 'neumann'], ['robin', 'dirichlet'], 'periodic'],
  'mixed, periodic in x': ['periodic', ['neumann', 'robin'], ['neumann', 'dirichlet']],
};

export const BOUNDARY_KINDS = Object.keys(SIDES);

/** A named set of conditions, as `manufacture` takes it. */
export function sidesOf(kind, dimension) {
  return SIDES[kind].slice(0, dimension);
}

/** u = 0 at the lower end of x and 1 at the upper, with no flux elsewhere. */
export const ACROSS = { xMin: { dirichlet: 0 }, xMax: { dirichlet: 1 }, default: { neumann: 0 } };
