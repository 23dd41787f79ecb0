// ∂u/∂t = Δu by the implicit midpoint rule. Every step solves -Δm + (2/Δt) m = (2/Δt) u for the midpoint m.
// The operator never changes, so it is set up once.
import { createMesh, createPoissonSolver } from 'ldg-multigrid';

const [duration, steps] = [0.05, 50];
const rate = 2 / (duration / steps);
const initial = (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y);

const solver = createPoissonSolver(createMesh({ cells: [16, 16] }), { degree: 3, reaction: rate });

// A solution gives the nodes, at which the state is kept.
const [xs, ys] = solver.solve().coordinates;
let u = xs.map((x, i) => initial(x, ys[i]));
let iterations = 0;

for (let step = 0; step < steps; step++) {
  const { values, report } = solver.solve({ source: u.map((value) => rate * value), initialGuess: u });
  u = u.map((value, i) => 2 * values[i] - value);
  iterations += report.iterations;
}

console.log(`peak: ${Math.max(...u).toFixed(5)}`);
console.log(`exact peak: ${Math.exp(-2 * Math.PI ** 2 * duration).toFixed(5)}`);
console.log(`iterations per step: ${iterations / steps}`);
