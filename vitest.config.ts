import os from "node:os";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";

type Options = NonNullable<TestProjectInlineConfiguration["test"]>;

/** They take half a minute each, or more. */
const LONG = {
  alone: ["test/slow/*.test.ts", "test/engine/scale.test.ts", "test/analyses/noise.test.ts"],
  onStack: ["test/localstack/{faults,watch}.test.ts"],
};

const QUICK = [
  "test/{stats,space,crs,util,output,cloud,input/values}/**/*.test.ts",
  "test/input/{kernel/forms,detect/columns,parquet/pipeline}.test.ts",
  "test/analyses/{compare,patch}.test.ts",
  "test/{layout,library}.test.ts",
];

function project(name: string, seconds: number, options: Options): TestProjectInlineConfiguration {
  return { test: { name, testTimeout: 1000 * seconds, hookTimeout: 1000 * seconds, ...options } };
}

/** The files share one stack, and some of them break its functions on purpose. */
const ON_STACK: Options = { globalSetup: "test/localstack/setup.ts", fileParallelism: false };

export default defineConfig({
  test: {
    // By default it would leave a core idle, which of two is half.
    maxWorkers: os.availableParallelism(),
    projects: [
      project("quick", 120, { include: QUICK }),
      project("unit", 120, {
        include: ["test/**/*.test.ts"],
        exclude: ["test/{localstack,browser,package}/**", ...LONG.alone, ...QUICK],
      }),
      project("browser", 120, { include: ["test/browser/*.test.ts"] }),
      project("localstack", 600, {
        ...ON_STACK,
        include: ["test/localstack/*.test.ts"],
        exclude: LONG.onStack,
        sequence: { groupOrder: 1 },
      }),
      project("slow", 900, { include: LONG.alone }),
      project("slow-localstack", 600, { ...ON_STACK, include: LONG.onStack, sequence: { groupOrder: 2 } }),
      project("package", 900, { include: ["test/package/*.test.ts"] }),
    ],
  },
});
