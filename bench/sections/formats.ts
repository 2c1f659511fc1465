import { byteSize, grouped } from "../../lib/util/words.ts";
import { checksumOf } from "../cells.ts";
import { agree, agreeOnRows, hotspotsInNyc, python, resultOf } from "../contestants.ts";
import { made, sizeOf, trips } from "../data.ts";
import { shortTrips, tripsInLayer } from "../layers.ts";
import { race, runOnce } from "../race.ts";
import { atMost, fitsIn, peerWins, runsTable, type Section } from "../section.ts";

const FORMATS = { workbook: ".xlsx", shapefile: ".shp", GeoPackage: ".gpkg", GeoJSON: ".geojson" };
const MOST_ROWS = 1_000_000;
/** The whole mebibytes in 1 GB. */
const MOST_MIB = 953;
const PEER_SECONDS = 5;

export const formats: Section = {
  name: "formats",
  title: "Office and GIS formats beside pyogrio",
  run(month) {
    const rows = Math.min(month, MOST_ROWS);
    const sizes = [rows, Math.round(rows / 10)];
    const inputs = Object.entries(FORMATS).map(([name, extension]) => ({
      name,
      files: sizes.map((size) => tripsInLayer(size, extension)),
    }));
    const fromCsv = sizes.map((size) => runOnce(hotspotsInNyc("the CSV", shortTrips(size))));
    const results = inputs.map(({ name, files }) => {
      const runs = race([
        hotspotsInNyc(`${name}: gistar`, files[0]),
        hotspotsInNyc(`${name}: gistar, a tenth of the rows`, files[1]),
        ...["NumPy", "Arrow"].map((arrays) => ({
          ...python(`${name}: pyogrio into ${arrays}`, "pyogrio_read.py", files[0], arrays),
          mostSeconds: PEER_SECONDS,
        })),
      ]);
      const [whole, tenth, ...peers] = runs;
      agreeOnRows([fromCsv[0], whole]);
      agreeOnRows([fromCsv[1], tenth]);
      for (const peer of peers) agree(peer.label, resultOf(whole).summary.rowsRead, Number(peer.stdout));
      const work = `a ${name} of ${grouped(rows)} rows`;
      const quickest = { label: "pyogrio, which only reads,", wall: Math.min(...peers.map(({ wall }) => wall)) };
      const targets = [
        {
          ...atMost(work, whole.wall / quickest.wall, 1.5, "pyogrio's time to read it"),
          peerWins: peerWins(work, whole, quickest),
        },
        fitsIn(work, whole, MOST_MIB),
        atMost(work, whole.wall / tenth.wall, 12, "the time of a tenth of the rows"),
      ];
      return { runs, targets };
    });
    return {
      text: [
        `The main job on ${grouped(rows)} trips with a position and six other columns. openpyxl wrote the workbook, ` +
          "and GDAL the rest. pyogrio only reads every column, and the quicker of its two ways counts. " +
          `It is not run again once it has had ${PEER_SECONDS} s.`,
        runsTable(
          "format and program",
          results.flatMap(({ runs }) => runs),
        ),
      ],
      targets: results.flatMap(({ targets }) => targets),
    };
  },
};

const UTM = "EPSG:32618";
/** Rounding to millimetres moves some of the events that lie on a cell's edge. */
const TOLERANCE = 0.001;

export const projected: Section = {
  name: "projected",
  title: "Projected coordinates",
  run(rows) {
    const month = trips(rows);
    const file = made(`trips-${rows}-utm.csv`, (partial) => {
      runOnce(python("PROJ", "write_projected.py", month, partial, UTM));
    });
    const runs = race([hotspotsInNyc("degrees", month), hotspotsInNyc(`\`--crs ${UTM}\``, file, "--crs", UTM)]);
    const [degrees, metres] = runs.map(checksumOf);
    const isNear = (key: keyof typeof degrees): boolean => Math.abs(metres[key] / degrees[key] - 1) <= TOLERANCE;
    if (!isNear("events") || !isNear("squares")) agree("metres and degrees", metres, degrees);
    return {
      text: [
        `The main job on the month, and on the month in UTM's eastings and northings (${byteSize(sizeOf(file))}), ` +
          `which PROJ worked out to the millimetre. The cells' checksums must agree within ${100 * TOLERANCE}%.`,
        runsTable("coordinates", runs),
      ],
      targets: [atMost("the month in a projected system", runs[1].wall / runs[0].wall, 2, "the main job's time")],
    };
  },
};
