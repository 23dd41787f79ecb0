import type { BlockStore, ScaledBlock } from './block-store.js';

function mergeAlong(store: BlockStore, terms: readonly ScaledBlock[], axis: number): ScaledBlock[] {
  const groups = new Map<number, ScaledBlock[]>();
  for (const term of terms) {
    const factors = store.factors(term.block);
    const others = factors[(axis + 1) % 3].id * 2 ** 26 + factors[(axis + 2) % 3].id;
    if (!groups.get(others)?.push(term)) groups.set(others, [term]);
  }
  const merged = Array.from(groups.values(), (group) => {
    if (group.length === 1) return group[0];
    const factors = store.factors(group[0].block).map((factor) => ({ factor, scale: 1 }));
    factors[axis] = store.pool.sum(
      group.map(({ block, scale }) => ({ factor: store.factors(block)[axis], scale })),
    );
    return store.fromFactors(factors);
  });
  return merged.filter(({ scale }) => scale !== 0);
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
