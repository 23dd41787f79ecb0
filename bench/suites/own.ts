import { basename } from 'node:path';
import { io, library } from '../library.js';
import { measureMatrix } from '../measure/matrix.js';
import { measurePoisson } from '../measure/poisson.js';
import type { Settings } from '../settings.js';
import { readMatrices } from '../workloads/matrices.js';
import { PER_UNKNOWN, WHOLE_SOLVE } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

async function measureFile(path: string, settings: Settings): Promise<Row[]> {
  const file = await io.readProblemFile(path);
  return measurePoisson(file, settings).catch((error: unknown) => {
    throw error instanceof library.InputError ? file.locate(error) : error;
  });
}

export const ownSuite: Suite = {
  name: 'own',
  title: 'Set-up plus solve of your files, on one thread',
  columns: WHOLE_SOLVE,
  metric: PER_UNKNOWN,
  cases(settings: Settings): Case[] {
    const { problem, matrix, coordinates } = settings;
    const cases: Case[] = [];
    if (problem) cases.push({ name: basename(problem), run: () => measureFile(problem, settings) });
    if (matrix)
      cases.push({
        name: basename(matrix[0]),
        run: async () => measureMatrix(await readMatrices(matrix[0], matrix[1], coordinates), settings),
      });
    return cases;
  },
};
