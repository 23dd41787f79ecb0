import type { BlockStore, ScaledBlock } from './block-store.js';

function mergeAlong(store: BlockStore, terms: ScaledBlock[], axis: number): ScaledBlock[] {
  // Sorts by the other two factors. Sums are short, and come by the ten thousand.
  const keys: number[] = [];
  for (let count = 0; count < terms.length; count++) {
    const term = terms[count];
    const factors = store.factors(term.block);
    const key = factors[(axis + 1) % 3].id * 2 ** 26 + factors[(axis + 2) % 3].id;
    let at = count;
    for (; at > 0 && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      terms[at] = terms[at - 1];
    }
    keys[at] = key;
    terms[at] = term;
  }
  const merged: ScaledBlock[] = [];
  for (let begin = 0, end = 1; begin < terms.length; begin = end++) {
    while (end < terms.length && keys[end] === keys[begin]) end++;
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
