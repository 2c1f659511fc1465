import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/localstack/**", "test/browser/**", "test/package/**", "test/slow/**"],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      {
        test: { name: "browser", include: ["test/browser/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 },
      },
      {
        test: {
          name: "localstack",
          include: ["test/localstack/*.test.ts"],
          globalSetup: "test/localstack/setup.ts",
          // Its files share one stack, and some of them break its functions on purpose.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
      { test: { name: "slow", include: ["test/slow/*.test.ts"], testTimeout: 900_000, hookTimeout: 900_000 } },
      { test: { name: "package", include: ["test/package/*.test.ts"], testTimeout: 900_000, hookTimeout: 900_000 } },
    ],
  },
});
