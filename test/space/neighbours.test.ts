import { expect, test } from "vitest";
import { neighbours } from "../../lib/space/neighbours.ts";
import { readZoneFile } from "../../lib/space/zones/file.ts";
import { readGeoJson } from "../../lib/space/zones/geojson.ts";
import { fileStore } from "../../lib/store/files.ts";
import { feature, square } from "../support/polygons.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";

test.each([
  ["share an edge", square(1, 0, 1), true],
  ["share a corner", square(1, 1, 1), true],
  ["meet with no vertex in common", square(1, 0.25, 0.5), true],
  ["cross", square(0.5, 0.5, 1), true],
  ["are 0.9e-7 apart", square(1 + 0.9e-7, 0.25, 0.5), true],
  ["are 1.1e-7 apart", square(1 + 1.1e-7, 0.25, 0.5), false],
  ["are 0.9e-7 apart along each axis", square(1 + 0.9e-7, 1 + 0.9e-7, 1), false],
])("whether outlines that %s are neighbours", (_, ring, touches) => {
  const { zones } = readGeoJson([feature([square(0, 0, 1)]), feature([ring])], "zones", {});
  expect(neighbours(zones)).toEqual(touches ? [[1], [0]] : [[], []]);
});

describeWithRealData("the taxi zones", () => {
  test("have 651 pairs of neighbours", async () => {
    const { zones } = await readZoneFile(fileStore, realFile("tlc/taxi_zones.geojson"), {});
    expect(zones).toHaveLength(263);
    expect(neighbours(zones).flat()).toHaveLength(2 * 651);
  });
});
