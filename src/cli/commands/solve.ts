import type { Command } from 'commander';
import { ConvergenceError, type Solution, type Step } from '../../index.js';
import type { ProblemFile } from '../../io/problem-file.js';
import { readProblemFile } from '../../io/read-problem-file.js';
import { solveFile } from '../../io/solve-file.js';
import { printLine, warn } from '../console.js';
import { mpiOption, readOnEveryRank, useMpi } from '../mpi.js';
import { outputOptions, planOutputs, type OutputFlags, type Outputs } from '../outputs.js';
import { runProblem } from '../run-problem.js';
import { formatJson, formatStep, formatSummary, type Outcome } from '../summary.js';
import { threadsOption, useThreads } from '../threads.js';

const EXAMPLE = `
A problem file is JSON, in which a string stands for a function of x, y and z:
  {
    "mesh": { "cells": [32, 32] },
    "problem": {
      "degree": 3,
      "source": "2*pi^2*sin(pi*x)*sin(pi*y)",
      "boundary": { "dirichlet": 0 }
    },
    "solver": { "tolerance": 1e-10 },
    "adapt": { "error": 1e-5 },
    "results": { "centre": { "at": [0.5, 0.5] }, "inflow": { "flux": "xMin" } },
    "exact": "sin(pi*x)*sin(pi*y)"
  }`;

interface Flags extends OutputFlags {
  json?: boolean;
  threads?: number;
  mpi?: boolean;
}

export function addSolveCommand(program: Command): void {
  const command = program
    .command('solve')
    .description('solve the problem in a file and print a summary')
    .argument('<file>', 'problem file, or - for standard input')
    .addOption(threadsOption())
    .addOption(mpiOption())
    .option('--json', 'print the report as JSON, with the file\'s results, and l2Error if it has "exact"')
    .addHelpText('after', EXAMPLE)
    .action(run);
  for (const option of outputOptions()) command.addOption(option);
}

async function run(path: string, { json, threads, mpi, ...flags }: Flags): Promise<void> {
  const ranks = await useMpi(mpi);
  const outputs = await planOutputs(flags, ranks);
  const file = await readOnEveryRank(ranks, [path], () => readProblemFile(path));
  outputs.checkProblem(file);
  await useThreads(threads);
  const print = (outcome: Outcome): void => {
    const { report, ...rest } = outcome;
    for (const warning of report.warnings) warn(warning);
    printLine(
      json ? formatJson({ ...report, ...rest }) : formatSummary(file, outcome),
      outputs.summaryStream,
    );
  };
  const { solution, outcome, failure } = solve(file, outputs);
  print(outcome);
  if (failure) throw failure;
  await outputs.write(solution);
}

function solve(
  file: ProblemFile,
  outputs: Outputs,
): { solution: Solution; outcome: Outcome; failure?: Error } {
  return runProblem(file, 'residual', ({ onIteration }, progress) => {
    const onStep = (step: Step, { report }: Solution): void => {
      progress.heading = `Step ${report.steps!.length}: ${formatStep(step)}. `;
      progress.show('Refining');
    };
    const resultsOf = (solution: Solution): Outcome['results'] => {
      progress.clear();
      progress.show('Finding the results');
      const results = file.results(solution);
      return Object.keys(results).length > 0 ? results : undefined;
    };
    try {
      const solution = solveFile(file, {
        onIteration,
        onStep,
        onMesh: (mesh) => outputs.checkMesh(mesh, file.problem.degree),
      });
      const results = resultsOf(solution);
      const l2Error = file.exact === undefined ? undefined : solution.l2Error(file.exact);
      return { solution, outcome: { report: solution.report, l2Error, results } };
    } catch (failure) {
      if (!(failure instanceof ConvergenceError)) throw failure;
      const { solution, report } = failure as ConvergenceError<Solution>;
      // The best step of an adaptive run is a true solution, with a known error.
      return { solution, outcome: { report, results: report.steps && resultsOf(solution) }, failure };
    }
  });
}
