import type { Command } from 'commander';
import { ConvergenceError, solvePoisson, type Report, type Solution } from '../../index.js';
import type { ProblemFile } from '../../io/problem-file.js';
import { readProblemFile } from '../../io/read-problem-file.js';
import { printLine } from '../console.js';
import { outputOptions, planOutputs, type OutputFlags, type Outputs } from '../outputs.js';
import { runProblem } from '../run-problem.js';
import { formatJson, formatSummary } from '../summary.js';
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
    "exact": "sin(pi*x)*sin(pi*y)"
  }`;

interface Outcome {
  report: Report;
  l2Error?: number;
}

interface Flags extends OutputFlags {
  json?: boolean;
  threads?: number;
}

export function addSolveCommand(program: Command): void {
  const command = program
    .command('solve')
    .description('solve the problem in a file and print a summary')
    .argument('<file>', 'problem file, or - for standard input')
    .addOption(threadsOption())
    .option('--json', 'print the report as JSON, with l2Error if the file has "exact"')
    .addHelpText('after', EXAMPLE)
    .action(run);
  for (const option of outputOptions()) command.addOption(option);
}

async function run(path: string, { json, threads, ...flags }: Flags): Promise<void> {
  const outputs = await planOutputs(flags);
  const file = await readProblemFile(path);
  outputs.checkProblem(file);
  await useThreads(threads);
  const print = ({ report, l2Error }: Outcome): void => {
    for (const warning of report.warnings) console.error(`warning: ${warning}`);
    printLine(
      json ? formatJson({ ...report, l2Error }) : formatSummary(file, report, l2Error),
      outputs.summaryStream,
    );
  };
  try {
    const outcome = solve(file, outputs);
    print(outcome);
    await outputs.write(outcome.solution);
  } catch (error) {
    if (error instanceof ConvergenceError) print({ report: error.report });
    throw error;
  }
}

function solve(file: ProblemFile, outputs: Outputs): Outcome & { solution: Solution } {
  return runProblem(file, 'residual', (mesh, options, progress) => {
    outputs.checkMesh(mesh, file.problem.degree);
    const solution = solvePoisson(mesh, file.problem, options);
    if (file.exact === undefined) return { solution, report: solution.report };
    progress.show('Measuring the error');
    return { solution, report: solution.report, l2Error: solution.l2Error(file.exact) };
  });
}
