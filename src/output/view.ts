import { InputError, type Solution } from '../index.js';

export type View = ReturnType<Solution['view']>;
export type Ranks = View['ranks'];

export function viewOf(solution: Solution): View {
  if (typeof solution?.view !== 'function')
    throw new InputError('solution', "expected the result of solvePoisson or of a Poisson solver's solve");
  return solution.view();
}
