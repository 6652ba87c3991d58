export default { test: { testTimeout: 120_000, include: ['test/**/*.test.ts'] } };
