import { python } from '../io/python.js';

export interface Grid {
  complaints: string;
  cells: number;
  arrays: string[];
  /** Of the magnitudes of the positions, u and its gradient. */
  sums: number[];
}

export const readWithVtk = (path: string): Grid => JSON.parse(python('test/output/read-pvtu.py', path));
