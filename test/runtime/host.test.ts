import { expect, test } from 'vitest';
import { addressesLeft, cpuQuota } from '../../src/runtime/host.js';

const reader = (files) => (path) => (path in files ? `${files[path]}\n` : '');

const version2 = (group, limits) => ({
  '/proc/self/cgroup': `0::${group}`,
  '/proc/self/mountinfo': '30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw',
  ...Object.fromEntries(Object.entries(limits).map(([at, max]) => [`/sys/fs/cgroup${at}/cpu.max`, max])),
});

const version1 = (root, folder, quota) => ({
  '/proc/self/cgroup': '5:cpuset:/other\n4:cpu,cpuacct:/docker/1f\n0::/',
  '/proc/self/mountinfo': [
    '35 31 0:32 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset',
    `36 31 0:33 ${root} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct`,
    '41 31 0:38 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw',
  ].join('\n'),
  [`/sys/fs/cgroup/cpu,cpuacct${folder}/cpu.cfs_quota_us`]: quota,
  [`/sys/fs/cgroup/cpu,cpuacct${folder}/cpu.cfs_period_us`]: 50000,
});

test.each([
  ['a version 2 container', 1.5, version2('/', { '': '150000 100000' })],
  [
    'a group under a stricter one',
    2,
    version2('/job/step', { '/job': '2000 1000', '/job/step': '4000 1000' }),
  ],
  ['version 2 without a limit', Infinity, version2('/job', { '/job': 'max 100000' })],
  ['a version 1 container', 0.5, version1('/docker/1f', '', 25000)],
  ['a version 1 host', 3, version1('/', '/docker/1f', 150000)],
  ['version 1 without a limit', Infinity, version1('/', '/docker/1f', -1)],
  ['a system without control groups', Infinity, {}],
])('the CPU quota of %s is %d', (_, cores, files) => expect(cpuQuota(reader(files))).toBe(cores));

test.each([
  ['8192000', 7168000],
  ['unlimited', Infinity],
])('a soft limit of %s leaves %d bytes of addresses', (limit, left) => {
  const files = {
    '/proc/self/limits': `Max open files  1024  4096  files\nMax address space  ${limit}  unlimited  bytes`,
    '/proc/self/status': 'VmPeak:\t 2000 kB\nVmSize:\t 1000 kB',
  };
  expect(addressesLeft(reader(files))).toBe(left);
});
