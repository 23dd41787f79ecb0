// The smoother inverts the diagonal block that a cell would have if μ were a product m₁(x) m₂(y) m₃(z) there.
// Fast diagonalisation does that exactly, and its error is no more than that of the fit, whatever the degree.
import type { PointValues } from './cells.js';

/** The smoother's block may fall short of the true one by this factor. Gauss–Seidel needs ω times it to be below 2. */
export const SHORTFALL = 1.2;

/** Each log mₖ is a parabola, whose slope and bend come in steps, so that cells share few profiles. */
const STEP = 0.08;
const MOST_STEPS = 60;

export interface GaussRule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

export class SeparableFit {
  /** The distinct mₖ, at the Gauss points. The first is constant. */
  readonly profiles: Float64Array[];
  /** Per axis of a cell. */
  readonly profileOf: Int32Array;
  /** Per cell: the multiples of the product that stand for μ and σ, and how widely the fit is off, or 0 if they are flat. */
  readonly muScale: Float64Array;
  readonly sigmaScale: Float64Array;
  readonly misfit: Float64Array;
  private readonly known = new Map<number, number>([[0, 0]]);
  private readonly marginals: Float64Array[];
  private readonly unit = Float64Array.of(1);

  /** `widthOf` gives a cell's shortest side. */
  constructor(
    private readonly rule: GaussRule,
    private readonly dimension: number,
    private readonly mu: PointValues,
    private readonly sigma: PointValues | undefined,
    widthOf: (cell: number) => number,
  ) {
    const order = rule.points.length;
    this.profiles = [new Float64Array(order).fill(1)];
    this.marginals = [0, 1, 2].map(() => new Float64Array(order));
    this.profileOf = new Int32Array(dimension * mu.means.length);
    this.muScale = mu.means.slice();
    this.sigmaScale = sigma?.means.slice() ?? new Float64Array(mu.means.length);
    this.misfit = new Float64Array(mu.means.length);
    const [muAt, sigmaAt] = [mu.values.doubles, (sigma ?? mu).values.doubles];
    for (let cell = 0; cell < mu.means.length; cell++) {
      if (isFlat(mu, cell) && (!sigma || isFlat(sigma, cell))) continue;
      // Where σ outweighs diffusion on the scale of the points, it is σ that must be fitted.
      const reaction = sigma ? (sigma.means[cell] * widthOf(cell) ** 2) / (mu.means[cell] * order ** 3) : 0;
      this.fit(cell, muAt, sigmaAt, reaction / (1 + reaction));
    }
  }

  /** mₖ on a cell, or a single 1 past the last axis. */
  profile(cell: number, axis: number): Float64Array {
    return axis < this.dimension ? this.profiles[this.profileOf[cell * this.dimension + axis]] : this.unit;
  }

  /** Fits the blend of μ and σ, each over its mean, in which σ has this share. */
  private fit(cell: number, muAt: Float64Array, sigmaAt: Float64Array, share: number): void {
    const { dimension, mu, sigma } = this;
    const { weights } = this.rule;
    const n = weights.length;
    const across = dimension === 3 ? weights : this.unit;
    const first = cell * n * n * across.length;
    const ofMu = (1 - share) / mu.means[cell];
    const ofSigma = share > 0 ? share / sigma!.means[cell] : 0;
    const { 0: alongX, 1: alongY, 2: alongZ } = this.marginals;
    for (let i = 0; i < n; i++) alongX[i] = alongY[i] = alongZ[i] = 0;
    for (let k = 0, at = first; k < across.length; k++) {
      for (let j = 0; j < n; j++) {
        let line = 0;
        for (let i = 0; i < n; i++, at++) {
          const value = ofMu * muAt[at] + ofSigma * sigmaAt[at];
          alongX[i] += weights[j] * across[k] * value;
          line += weights[i] * value;
        }
        alongY[j] += across[k] * line;
        alongZ[k] += weights[j] * line;
      }
    }
    for (let axis = 0; axis < dimension; axis++)
      this.profileOf[cell * dimension + axis] = this.nearestProfile(this.marginals[axis]);

    const [x, y, z] = [this.profile(cell, 0), this.profile(cell, 1), this.profile(cell, 2)];
    let [least, greatest, mostMu, mostSigma] = [Infinity, 0, 0, 0];
    for (let k = 0, at = first; k < z.length; k++) {
      for (let j = 0; j < n; j++) {
        for (let i = 0; i < n; i++, at++) {
          const inverse = 1 / (x[i] * y[j] * z[k]);
          const ratio = (ofMu * muAt[at] + ofSigma * sigmaAt[at]) * inverse;
          if (ratio < least) least = ratio;
          if (ratio > greatest) greatest = ratio;
          if (muAt[at] * inverse > mostMu) mostMu = muAt[at] * inverse;
          if (sigmaAt[at] * inverse > mostSigma) mostSigma = sigmaAt[at] * inverse;
        }
      }
    }
    this.misfit[cell] = greatest / least;
    this.muScale[cell] = Math.max(mu.means[cell], mostMu / SHORTFALL);
    if (sigma) this.sigmaScale[cell] = Math.max(sigma.means[cell], mostSigma / SHORTFALL);
  }

  private nearestProfile(values: Float64Array): number {
    const { points, weights } = this.rule;
    let [slope, bend] = [0, 0];
    for (let i = 0; i < points.length; i++) {
      const t = 2 * points[i] - 1;
      const log = weights[i] * Math.log(values[i] + 1e-30);
      slope += 3 * t * log;
      bend += 5 * parabola(t) * log;
    }
    [slope, bend] = [stepsIn(slope), stepsIn(bend)];
    const key = slope + (2 * MOST_STEPS + 1) * bend;
    let profile = this.known.get(key);
    if (profile === undefined) {
      const shape = points.map((point) =>
        Math.exp(STEP * (slope * (2 * point - 1) + bend * parabola(2 * point - 1))),
      );
      const mean = shape.reduce((sum, value, i) => sum + weights[i] * value, 0);
      this.known.set(key, (profile = this.profiles.push(shape.map((value) => value / mean)) - 1));
    }
    return profile;
  }
}

export function isFlat({ least, greatest }: PointValues, cell: number): boolean {
  return greatest[cell] <= SHORTFALL * least[cell];
}

const parabola = (t: number): number => 1.5 * t * t - 0.5;
const stepsIn = (value: number): number =>
  Math.max(-MOST_STEPS, Math.min(MOST_STEPS, Math.round(value / STEP)));
