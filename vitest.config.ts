import os from "node:os";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";

type Options = NonNullable<TestProjectInlineConfiguration["test"]>;

/** The longest files are left to `npm run test:slow`, so that `npm test` ends within ten minutes on two slow cores. */
const LONG = {
  unit: [
    "test/analyses/{cube,expected,faults-scale,scan-kernel,sparse}.test.ts",
    "test/cli/{ending,interruption}.test.ts",
    "test/engine/{kept,one-answer,schedules}.test.ts",
    "test/input/container/{archives,compression,growth}.test.ts",
    "test/input/{detect/fuzz,detect/resaved,faults-folders,formats/damage,kernel/fuzz,text/scan}.test.ts",
    "test/input/writers/{events,zones}.test.ts",
    "test/{docs,events/duckdb,grids/locate,output/style,stats/inference,store/s3}.test.ts",
  ],
  browser: ["test/browser/report.test.ts"],
  alone: ["test/slow/*.test.ts", "test/{analyses/noise,engine/scale}.test.ts"],
  onStack: ["test/localstack/{commands,confinement,faults,uploads,watch}.test.ts"],
};

const QUICK = [
  "test/{stats,space,crs,util,cloud,input/values}/**/*.test.ts",
  "test/output/{format,publish,released}.test.ts",
  "test/input/{kernel/forms,detect/columns,parquet/pipeline}.test.ts",
  "test/analyses/patch.test.ts",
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
      project("quick", 120, { include: QUICK, exclude: LONG.unit }),
      project("unit", 120, {
        include: ["test/**/*.test.ts"],
        exclude: ["test/{localstack,browser,package}/**", ...LONG.unit, ...LONG.alone, ...QUICK],
      }),
      project("browser", 120, { include: ["test/browser/*.test.ts"], exclude: LONG.browser }),
      project("localstack", 600, {
        ...ON_STACK,
        include: ["test/localstack/*.test.ts"],
        exclude: LONG.onStack,
        sequence: { groupOrder: 1 },
      }),
      project("slow-unit", 120, { include: LONG.unit }),
      project("slow-browser", 120, { include: LONG.browser }),
      project("slow", 900, { include: LONG.alone }),
      project("slow-localstack", 600, { ...ON_STACK, include: LONG.onStack, sequence: { groupOrder: 2 } }),
      project("package", 900, { include: ["test/package/*.test.ts"] }),
    ],
  },
});
