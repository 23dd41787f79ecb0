import { isAvailable } from '../peers/peer.js';
import { petsc } from '../peers/petsc/index.js';
import { PetscField } from '../peers/petsc/field.js';
import { canImport } from '../peers/python.js';
import type { Settings } from '../settings.js';
import type { Row } from '../suites/suite.js';
import { matrixWorkload, type MatrixCase } from '../workloads/matrices.js';
import { coldCall, type ColdCall } from './from-python.js';
import { inRounds } from './rounds.js';
import { OUR_NAME, Sampler } from './sampler.js';
import { median } from './time.js';

/** Our solver on each form of a system, in turns with PETSc's solvers on its matrix. */
export async function measureMatrix(given: MatrixCase, settings: Settings): Promise<Row[]> {
  const samplers = new Map([[`${OUR_NAME} (A)`, new Sampler(matrixWorkload(given))]]);
  if (given.flux) samplers.set(`${OUR_NAME} (M, G, T)`, new Sampler(matrixWorkload(given, given.flux)));
  const field = settings.peers && isAvailable(petsc) ? new PetscField(given, settings.timeLimit) : undefined;
  const coldCalls: ColdCall[] = [];
  const isFromPython = field && canImport('scipy');
  await inRounds(settings, async () => {
    for (const sampler of samplers.values()) await sampler.sample();
    if (isFromPython) coldCalls.push(coldCall(field.folder));
    field?.sample();
  });
  const ours = [...samplers].map(([solver, sampler]): Row => {
    const summary = sampler.summary();
    return { ...summary, solver, speedUp: field?.relativeTo(summary.seconds) };
  });
  if (isFromPython) {
    const samples = coldCalls.map((call) => call.seconds);
    const [seconds, unknowns] = [median(samples), given.rhs.length];
    const times = {
      samples,
      seconds,
      microseconds: (1e6 * seconds) / unknowns,
      speedUp: field.relativeTo(seconds),
    };
    ours.push({ ...coldCalls[0], ...times, solver: `${OUR_NAME} (cold, Python)`, unknowns });
  }
  return [...ours, ...(field?.rows() ?? [])];
}
