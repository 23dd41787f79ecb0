// The child process of memory.ts: solves once and prints the growth of its peak resident set in bytes.
import { existsSync, readFileSync } from 'node:fs';
import type { BoxSize } from '../cases.js';
import { checkError, exact, solveProblem } from '../problem.js';

const STATUS = '/proc/self/status';

function peakBytes(): number {
  // On Linux maxRSS starts from the parent's resident set, which would hide the solve; VmHWM starts afresh.
  const own = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8')) : null;
  return 1024 * (own ? Number(own[1]) : process.resourceUsage().maxRSS);
}

const size = JSON.parse(process.argv[2]) as BoxSize;

// Compiling the kernels is a fixed cost, not one per unknown.
solveProblem({ ...size, cellsPerAxis: 4 });

// Measured from the present size: the peak of start-up would hide the first megabytes.
const before = process.memoryUsage.rss();
const solution = solveProblem(size);
const growth = peakBytes() - before;

checkError('ldg-multigrid', size, solution.l2Error(exact));
process.stdout.write(`${growth}\n`);
