import { expect, test } from 'vitest';
import { assemble, createMesh, solvePoisson } from '../../src/index.js';

test('dense blocks that cannot fit are refused before they are computed', () => {
  const cube = createMesh({ cells: [10, 10, 10] });
  expect(() => solvePoisson(cube, { degree: 8, scheme: 'sip', coefficient: (x) => 1 + x })).toThrow(
    /problem\.coefficient: needs at least .* limit is 4 GiB/,
  );
  const large = createMesh({ cells: [128, 128, 128] });
  // Its first cell shows that μ varies, and no other is sampled.
  const coefficient = (x) => (x < 1 / 128 ? 1 + x : NaN);
  expect(() => solvePoisson(large, { degree: 2, coefficient })).toThrow(/needs at least .* limit is 4 GiB/);
  const cut = createMesh({ cells: [24, 24, 24], domain: (x) => x - 0.47 });
  expect(() => solvePoisson(cut, { degree: 8 })).toThrow(/mesh: needs at least .* limit is 4 GiB/);
  expect(() => assemble(createMesh({ cells: [64, 64, 64] }), { degree: 3 })).toThrow(
    /matrix entries; the limit/,
  );
  expect(() => createMesh({ cells: [4096, 4096], domain: (x) => x - 0.5 })).toThrow(/mesh\.cells.*limit/);
  expect(() => createMesh({ cells: [4, 4], interfaces: new Array(101).fill(1) })).toThrow(/at most 100/);
});

test('a source that is all defect projects to zero', () => {
  const u = solvePoisson(
    createMesh({ cells: [7, 7] }),
    { degree: 3, source: 1, boundary: { neumann: 0 } },
    { incompatible: 'project' },
  );
  expect(u.l2Error(0)).toBeLessThan(1e-14);
  expect(u.report.compatibilityDefect).toBeCloseTo(1, 13);
});
