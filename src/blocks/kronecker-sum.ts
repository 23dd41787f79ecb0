import type { BlockStore, ScaledBlock } from './block-store.js';

function mergeAlong(store: BlockStore, terms: ScaledBlock[], axis: number): ScaledBlock[] {
  const first = (axis + 1) % 3;
  const second = (axis + 2) % 3;
  const order = ({ block: a }: ScaledBlock, { block: b }: ScaledBlock): number =>
    store.factors(a)[first].id - store.factors(b)[first].id ||
    store.factors(a)[second].id - store.factors(b)[second].id;
  terms.sort(order);
  const merged: ScaledBlock[] = [];
  for (let begin = 0, end = 1; begin < terms.length; begin = end++) {
    while (end < terms.length && order(terms[begin], terms[end]) === 0) end++;
    let sum = terms[begin];
    if (end - begin > 1) {
      const factors = store.factors(sum.block).map((factor) => ({ factor, scale: 1 }));
      factors[axis] = store.pool.sum(
        terms.slice(begin, end).map(({ block, scale }) => ({ factor: store.factors(block)[axis], scale })),
      );
      sum = store.fromFactors(factors);
    }
    if (sum.scale !== 0) merged.push(sum);
  }
  return merged;
}

/**
 * Shortens a sum of Kronecker blocks with A ⊗ C + B ⊗ C = (A + B) ⊗ C. This is what keeps coarse operators in
 * tensor form: the children's terms Σ PᵀP ⊗ PᵀP collapse to the identity.
 */
export function shortenSum(store: BlockStore, terms: ScaledBlock[]): ScaledBlock[] {
  for (let axis = 0, idle = 0; idle < 3 && terms.length > 1; axis = (axis + 1) % 3) {
    const merged = mergeAlong(store, terms, axis);
    idle = merged.length < terms.length ? 1 : idle + 1;
    terms = merged;
  }
  return terms;
}
