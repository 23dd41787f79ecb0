import { existsSync, readFileSync } from 'node:fs';

const STATUS = '/proc/self/status';

/** The peak resident set of this process. It never falls, which is one reason why each case has its own. */
export function peakBytes(): number {
  // On Linux maxRSS starts from the parent's resident set, which would hide the solve; VmHWM starts afresh.
  const own = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8')) : null;
  return 1024 * (own ? Number(own[1]) : process.resourceUsage().maxRSS);
}
