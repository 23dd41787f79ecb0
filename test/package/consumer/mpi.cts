import { createMesh, solvePoisson } from 'ldg-multigrid';
import { startMpi } from 'ldg-multigrid/mpi';

void startMpi().then(({ rank }) => {
  const u = solvePoisson(createMesh({ cells: [16, 16] }), { degree: 3, source: 1 });
  const centre = u.at(0.5, 0.5);
  if (rank === 0) console.log(`${u.report.ranks} ${centre.toFixed(4)}`);
});
