import type { Band } from './experiment.js';

export const UNIFORM_BAND: Band = {
  description: 'flux ρ at most 0.01 above the published value; primal ρ within 0.06 of it',
  holds({ group, published }, rho) {
    if (published === undefined) return true;
    return group === 'flux' ? rho <= published + 0.01 : Math.abs(rho - published) <= 0.06;
  },
};

/** Looser, because the meshes are not the paper's. */
export const ADAPTIVE_BAND: Band = {
  description: 'flux ρ at most 0.04 above the published value; primal ρ above our flux ρ, and growing with n',
  holds({ group, published, n }, rho, rhoOf) {
    if (group === 'flux') return published === undefined || rho <= published + 0.04;
    return rho > (rhoOf('flux', n) ?? 0) && rho > (rhoOf('primal', n / 2) ?? 0);
  },
};

/** For geometries that only resemble the paper's, where cells cannot be compared one by one. */
export function worstPublishedBand(worst: number): Band {
  return {
    description: `ρ at most ${worst}, the worst published value`,
    holds: (_, rho) => rho <= worst,
  };
}
