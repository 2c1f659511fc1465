import { grouped } from "../../lib/util/words.ts";
import { agree, agreeOnRows, gistar, python, resultOf } from "../contestants.ts";
import { realFile, trips } from "../data.ts";
import { type Contestant, race } from "../race.ts";
import { atMost, fasterThan, fitsIn, runsTable, type Section } from "../section.ts";

export const zones: Section = {
  name: "zones",
  title: "Events per zone beside SedonaDB",
  needsRealData: true,
  run(rows) {
    const [month, outlines] = [trips(rows), realFile("tlc/taxi_zones.geojson")];
    const runs = race([
      gistar("gistar", "zones", month, "--zones", outlines),
      python("SedonaDB", "sedona_zones.py", month, outlines),
    ]);
    const [ours, sedona] = runs;
    const counts = resultOf(ours).rows.flatMap(({ zone, count }) => (count ? [[zone, count]] : []));
    agree("each zone's count", Object.fromEntries(counts), JSON.parse(sedona.stdout).zones);
    return {
      text: [
        "`zones` of the month against the TLC's 263 taxi zones. SedonaDB joins them with `ST_Intersects`.",
        runsTable("program", runs),
      ],
      targets: [fasterThan("`zones`", ours, sedona, 4), fitsIn("`zones`", ours, 400)],
    };
  },
};

const SELF_JOIN = "`distance-join --count`";

function selfJoin(label: string, ...plan: string[]): Contestant {
  const points = realFile("course/arealm.csv");
  return gistar(label, "distance-join", points, "--with", points, "--within", "1", "--count", ...plan);
}

export const join: Section = {
  name: "join",
  title: "The distance join beside SciPy",
  needsRealData: true,
  run() {
    const runs = race([selfJoin("gistar"), python("SciPy", "scipy_pairs.py", realFile("course/arealm.csv"), 1)]);
    const [ours, scipy] = runs;
    const { count } = resultOf(ours).summary;
    agree("the number of pairs", count, JSON.parse(scipy.stdout).pairs);
    return {
      text: [
        `${SELF_JOIN} of \`arealm.csv\` (US Census landmarks) with itself within 1: ${grouped(count)} pairs. ` +
          "SciPy's `cKDTree.count_neighbors` has no option for threads.",
        runsTable("program", runs),
      ],
      targets: [fasterThan(SELF_JOIN, ours, scipy, 1.5)],
    };
  },
};

const PLANS = [
  "--index rtree --partition grid",
  "--index rtree --partition rtree",
  "--index none --partition grid",
  "--index none --partition rtree",
];

export const plans: Section = {
  name: "plans",
  title: "Plans of the distance join",
  needsRealData: true,
  run() {
    const runs = race([
      selfJoin("the default"),
      ...PLANS.map((plan) => selfJoin(`\`${plan}\``, ...plan.split(" "))),
      selfJoin("the Cartesian product: `--index none --reducers 1`", "--index", "none", "--reducers", "1"),
    ]);
    agreeOnRows(runs);
    const [usual, ...others] = runs.map(({ wall }) => wall);
    return {
      text: [
        `${SELF_JOIN} of \`arealm.csv\` with itself within 1, by each [plan](queries.md#plans).`,
        runsTable("plan", runs),
      ],
      targets: [atMost("the default plan", usual / Math.min(...others), 1, "the time of the next best")],
    };
  },
};
