// The capacitance, per length and for a permittivity of 1, between a wire and the tube in which it lies off centre.
import { solveAdaptive } from 'ldg-multigrid';
import { ball, difference, named } from 'ldg-multigrid/shapes';

for (const offset of [0, 0.4, 0.69]) {
  const domain = difference(ball([0, 0], 1), named('wire', ball([offset, 0], 0.3)));
  const u = solveAdaptive(
    { cells: [4, 4], lower: [-1, -1], upper: [1, 1], domain },
    { degree: 4, boundary: { wire: { dirichlet: 1 }, default: { dirichlet: 0 } } },
    { error: 1e-4 },
  );
  // The charge on the wire, at one volt.
  console.log(`offset ${offset}: ${u.flux('wire')}`);
}
