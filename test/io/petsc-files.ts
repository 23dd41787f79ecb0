// Files that PETSc wrote, by test/fixtures/petsc/make.py.
import { readdirSync, readFileSync } from 'node:fs';

export const petscPath = (name: string) => `test/fixtures/petsc/${name}.petsc`;
export const petscBytes = (name: string) => readFileSync(petscPath(name));

export const REAL_PETSC_FILES = readdirSync('test/fixtures/petsc').flatMap(
  (file) => /^.*-int\d+(?=\.petsc$)/.exec(file) ?? [],
);
