import type { FindingsScene } from "../../answer.ts";
import type { CountedCube } from "../../cube/cube.ts";
import { SCENE } from "../../cube/highlights.ts";
import { Ranking } from "../../cube/ranking.ts";
import { SHOWN, sceneAround, seriesAround } from "../../findings/answer.ts";
import type { Margins } from "./margins.ts";
import { discPlaces, eachCell, placeOf, type Study } from "./study.ts";
import { type Anomaly, anomalyWords, isSure } from "./words.ts";

export function sceneOf(
  anomalies: Anomaly[],
  { cube, study, margins }: { cube: CountedCube; study: Study; margins: Margins },
): FindingsScene {
  const busiest = new Ranking(SCENE.activity);
  for (const [place, events] of margins.byPlace.entries()) busiest.offer(events, ...placeOf(study, place), 0, events);
  const rows = anomalies.slice(0, SHOWN.rows).map((anomaly) => {
    const places = discPlaces(study, anomaly.centre, anomaly.size);
    const [observed, ofPlaces] = [new Float64Array(cube.steps), margins.strataOf(places)];
    for (const place of places) {
      eachCell(study, place, (step, events) => {
        observed[step] += events;
      });
    }
    const series = seriesAround(cube, anomaly.t + anomaly.steps / 2, {
      observed: (t) => observed[t],
      expected: (t) => margins.expected(ofPlaces, t),
    });
    return { words: anomalyWords(anomaly), isMain: isSure(anomaly), series };
  });
  return { ...sceneAround(cube, busiest.records(), margins.byStep), rows };
}
