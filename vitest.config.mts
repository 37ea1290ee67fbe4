import { defineConfig } from 'vitest/config';

const MINUTE = 60_000;

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e/**', 'test/simulation/**'],
          // The core keeps no state between calls, so test files can share loaded modules.
          isolate: false,
          testTimeout: 2 * MINUTE,
        },
      },
      { test: { name: 'simulation', include: ['test/simulation/**/*.test.ts'], testTimeout: 30 * MINUTE } },
    ],
  },
});
