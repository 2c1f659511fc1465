/** The steps that count a cube's events, for an analysis whose own settings are not those of a cube. */
import type { Analysis, Job, Round, Workspace } from "../analysis.ts";
import type { ScaleRule } from "../cube/auto/choose.ts";
import type { CubeJob, CubePlan, MapReport } from "../cube/job.ts";
import { cubeKeeping } from "../cube/keeping.ts";
import { cubeMapper } from "../cube/map.ts";
import { cubeNeeds, planCube } from "../cube/plan.ts";
import { reviseCube } from "../cube/revise.ts";
import type { CubeSettings } from "../cube/settings.ts";
import { InputError } from "../errors.ts";
import { namesColumn, prepareNames } from "./names.ts";
import type { FindingSettings } from "./options.ts";

export type FindingJob<S> = Job<S, CubePlan, MapReport>;

interface Counting<S extends FindingSettings> {
  steps: Required<Pick<Analysis<S, CubePlan, MapReport>, "needs" | "prepare" | "mapper" | "keeping" | "revise">>;
  /** The job as the cube's code takes it. */
  asCube<J extends Workspace<S>>(job: J): Omit<J, "settings"> & { settings: S & CubeSettings };
  round<Shared, Task, Report>(
    round: Round<CubeJob<S & CubeSettings>, Shared, Task, Report>,
  ): Round<FindingJob<S>, Shared, Task, Report>;
}

/** What holds where an analysis neither has the setting nor fixes it. */
const UNSCORED = {
  radius: 0,
  timeRadius: 0,
  timeWindow: "centred",
  studyArea: "occupied",
  inference: "counts",
  correction: "fdr",
} as const;

/** `fixed` gives the cube's settings that the user has no say in. */
export function counting<S extends FindingSettings>(
  fixed: (settings: S) => Partial<CubeSettings>,
  scale: ScaleRule<S & CubeSettings>,
): Counting<S> {
  const settingsOf = (settings: S): S & CubeSettings => ({ ...UNSCORED, ...settings, ...fixed(settings) });
  const asCube: Counting<S>["asCube"] = (job) => ({ ...job, settings: settingsOf(job.settings) });
  return {
    asCube,
    round: ({ plan, run, ...round }) => ({
      ...round,
      plan: (job) => plan(asCube(job)),
      run: (job, work) => run(asCube(job), work),
    }),
    steps: {
      needs: (settings) => ({ ...cubeNeeds(settingsOf(settings)), label: namesColumn(settings) }),
      async prepare(job) {
        await prepareNames(job);
        return planCube(asCube(job));
      },
      async mapper(job, output) {
        const mapper = await cubeMapper(asCube(job), output);
        if (namesColumn(job.settings) === undefined || job.prepared.pass === "sample") return mapper;
        return (await import("./column-names.ts")).withLabels(mapper, asCube(job), output);
      },
      keeping: (job) => cubeKeeping(asCube(job)),
      async revise(job) {
        const revision = await reviseCube(asCube(job), scale);
        const own = Object.entries(revision.settings).filter(
          ([name]) => name in job.settings && !(name in fixed(job.settings)),
        );
        return { ...revision, settings: { ...job.settings, ...Object.fromEntries(own) } };
      },
    },
  };
}

/** A test of counts takes a cell's sum of weights only as a number of events. */
export function wholeCount(value: number, weight: string | undefined): number {
  if (value >= 0 && Number.isSafeInteger(value)) return value;
  throw new InputError(
    `--weight must give each row's number of events here, and in one cell ${weight} adds up to ${value}.`,
    "Name a column of whole numbers that are not negative, or leave --weight out to count the rows.",
  );
}
