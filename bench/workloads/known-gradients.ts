// Problems whose gradient is known, against which an error estimate can be judged.
import type { MeshOptions, Problem, Solution } from '../../src/index.js';

type Gradient = (x: number, y: number, z: number) => number[];

export interface KnownProblem {
  mesh: MeshOptions;
  problem: Omit<Problem, 'degree'>;
  /** Per phase. */
  phases: { mu: number; gradient: Gradient }[];
}

const { atan, atan2, cos, exp, hypot, PI, sin } = Math;

function smooth(dimension: number): KnownProblem {
  const u = (x: number, y: number, z: number): number => sin(3 * x + 1) * exp(y) * cos(2 * z);
  const gradient: Gradient = (x, y, z) => [
    3 * cos(3 * x + 1) * exp(y) * cos(2 * z),
    u(x, y, z),
    -2 * sin(3 * x + 1) * exp(y) * sin(2 * z),
  ];
  return {
    mesh: { cells: new Array<number>(dimension).fill(6 - dimension) },
    problem: { source: (x, y, z) => 4 * dimension * u(x, y, z), boundary: { dirichlet: u } },
    phases: [{ mu: 1, gradient }],
  };
}

/** NIST's, with its corner at any point. */
function lShape(cells: number, [x0, y0]: number[]): KnownProblem {
  // From 0 to 3π/2, with its step in the middle of the missing quadrant.
  const angle = (x: number, y: number): number => atan2(x0 + y0 - x - y, y - y0 - x + x0) + (3 * PI) / 4;
  const radius = (x: number, y: number): number => hypot(x - x0, y - y0);
  const gradient: Gradient = (x, y) =>
    [-sin(angle(x, y) / 3), cos(angle(x, y) / 3)].map((part) => (2 / 3) * part * radius(x, y) ** (-1 / 3));
  return {
    mesh: {
      cells: [cells, cells],
      lower: [-1, -1],
      upper: [1, 1],
      domain: (x, y) => Math.min(x - x0, y0 - y),
    },
    problem: { boundary: { dirichlet: (x, y) => radius(x, y) ** (2 / 3) * sin((2 / 3) * angle(x, y)) } },
    phases: [{ mu: 1, gradient }],
  };
}

/** NIST's, of which 1000 is the sharp one. */
function waveFront(steepness: number): KnownProblem {
  const radius = (x: number, y: number): number => hypot(x + 0.05, y + 0.05);
  const across = (x: number, y: number): number => steepness * (radius(x, y) - 0.7);
  const slope = (x: number, y: number): number => steepness / (1 + across(x, y) ** 2);
  return {
    mesh: { cells: [4, 4] },
    problem: {
      source: (x, y) => slope(x, y) * (2 * across(x, y) * slope(x, y) - 1 / radius(x, y)),
      boundary: { dirichlet: (x, y) => atan(across(x, y)) },
    },
    phases: [{ mu: 1, gradient: (x, y) => [x, y].map((t) => ((t + 0.05) * slope(x, y)) / radius(x, y)) }],
  };
}

/** μ u = sin 6(r² − R²), inside and outside a disc or a ball. */
function inclusion(dimension: number, mu: number[]): KnownProblem {
  const offsets = (...point: number[]): number[] => point.slice(0, dimension).map((t) => t - 0.5);
  const level = (x: number, y: number, z: number): number =>
    (x - 0.5) ** 2 + (y - 0.5) ** 2 + (dimension - 2) * (z - 0.5) ** 2 - 0.09;
  return {
    mesh: { cells: new Array<number>(dimension).fill(4), interfaces: [level] },
    problem: {
      coefficient: mu,
      source: (x, y, z) =>
        144 * (level(x, y, z) + 0.09) * sin(6 * level(x, y, z)) - 12 * dimension * cos(6 * level(x, y, z)),
      boundary: { dirichlet: (x, y, z) => sin(6 * level(x, y, z)) / mu[1] },
    },
    phases: mu.map((own) => ({
      mu: own,
      gradient: (x, y, z) => offsets(x, y, z).map((t) => (12 * t * cos(6 * level(x, y, z))) / own),
    })),
  };
}

export const KNOWN_PROBLEMS = {
  smooth: smooth(2),
  'L-shape': lShape(4, [0, 0]),
  'L-shape off the grid': lShape(5, [0.03, -0.11]),
  'mild front': waveFront(50),
  'sharp front': waveFront(1000),
  'conducting disc': inclusion(2, [1e4, 1]),
  'insulating disc': inclusion(2, [1e-3, 1]),
  'smooth in 3D': smooth(3),
  'conducting ball': inclusion(3, [100, 1]),
};

/** What `errorEstimate` estimates. */
export function trueError(u: Solution, { phases }: KnownProblem): number {
  const energy = (ofError: boolean): number =>
    phases.reduce((total, { mu, gradient }, phase) => {
      const square = (_: number, q: number[], x: number, y: number, z: number): number => {
        const exact = gradient(x, y, z);
        return q.reduce((sum, part, axis) => sum + (exact[axis] - (ofError ? part : 0)) ** 2, 0);
      };
      return total + mu * u.integrate(square, { phase });
    }, 0);
  return Math.sqrt(energy(true) / energy(false));
}
