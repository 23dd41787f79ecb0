import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Tests run whole solves, often on a machine with two busy cores.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
