import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const PACKAGE_TESTS = 'test/package/*.test.ts';
const LONG_TESTS = 'test/**/*.long.test.ts';

export default defineConfig({
  test: {
    // Vitest would leave a core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    // Tests run whole solves, often on a machine with two busy cores.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      {
        extends: true,
        test: { name: 'main', include: ['test/**/*.test.ts'], exclude: [PACKAGE_TESTS, LONG_TESTS] },
      },
      // Whole benchmarks, which take minutes.
      { extends: true, test: { name: 'long', include: [LONG_TESTS] } },
      // Apart from the rest, since these need the npm registry and build the package afresh.
      { extends: true, test: { name: 'package', include: [PACKAGE_TESTS], hookTimeout: 600_000 } },
    ],
  },
});
