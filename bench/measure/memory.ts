import { existsSync, readFileSync } from 'node:fs';
import type { BoxSize } from '../cases.js';
import type { Row } from '../suites/suite.js';
import { poissonWorkload, type PoissonCase } from '../workloads/workload.js';
import { timeOnce } from './time.js';

const STATUS = '/proc/self/status';

/** The peak resident set of this process. It never falls, which is one reason why each case has its own. */
export function peakBytes(): number {
  // On Linux maxRSS starts from the parent's resident set, which would hide the solve; VmHWM starts afresh.
  const own = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8')) : null;
  return 1024 * (own ? Number(own[1]) : process.resourceUsage().maxRSS);
}

/** How far one solve raises the resident set. */
export async function measureMemory(caseOf: (size: BoxSize) => PoissonCase, size: BoxSize): Promise<Row> {
  // Compiling the kernels is a fixed cost, not one per unknown.
  poissonWorkload(caseOf({ ...size, cellsPerAxis: 4 }))();
  globalThis.gc?.();
  // Measured from the present size: the peak of start-up would hide the first megabytes.
  const before = process.memoryUsage.rss();
  const { seconds, result } = await timeOnce(poissonWorkload(caseOf(size)));
  const peak = peakBytes();
  const { unknowns, iterations, phases } = result.report;
  const bytesPerUnknown = (peak - before) / unknowns;
  return {
    unknowns,
    iterations,
    ...result.check(),
    ...phases,
    seconds,
    peakMegabytes: peak / 1e6,
    bytesPerUnknown,
  };
}
