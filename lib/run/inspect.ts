import path from "node:path";
import { type Estimate, estimateRun } from "../cloud/estimate.ts";
import { smallAccount } from "../cloud/sizing.ts";
import { type JobRequest, type Survey, surveyInputs } from "../engine/plan.ts";
import { firstAccepted } from "../errors.ts";
import { type ColumnValues, commonestValues } from "../events/commonest.ts";
import { type JoinedTime, type ParsedRow, previewJoins, previewRows } from "../events/preview.ts";
import { contentOf } from "../input/detect/column-content.ts";
import { describeFormat, resample } from "../input/formats/index.ts";
import type { ColumnContent } from "../input/table.ts";
import { isText, type Table } from "../input/table.ts";
import { parseSettings } from "../settings/parse.ts";
import type { Settings } from "../settings/schema.ts";
import { anywhereStore } from "../store/anywhere.ts";
import { interruptible } from "../store/interruptible.ts";
import type { Store } from "../store/store.ts";
import { type AutoScale, autoScale } from "./auto-scale.ts";
import { type Call, toRequest } from "./call.ts";
import { localCapacity, withScratch } from "./local.ts";

/** In place of a zones file, which a survey does not open. */
const ANY_ZONES = "";

/** Tables that are read alike. */
export interface Layout {
  tables: Table[];
  /** The first few of the first table. */
  rows: ParsedRow[];
  /** How the first few times were joined, if they are in pieces. */
  joins?: JoinedTime[];
  /** Every column of the first table, from `counted` of its rows. */
  fields: (ColumnValues & { name: string; kind: ColumnContent["kind"] })[];
  counted: { rows: number; isWhole: boolean };
}

export interface Inspection {
  layouts: Layout[];
  /** What keeps `hotspots` from running on the inputs as they are, though other analyses can. */
  obstacle?: string;
  auto?: AutoScale;
  bytes: number;
  plan: { mappers: number; splitSize: number; workers: number };
  /** On a stack with the default props, and on one with `smallAccount`. */
  estimate: Estimate;
  smallAccountEstimate: Estimate;
}

/** What a run of `hotspots` would read and how, without running it. */
export function inspect(call: Call & { settings: Settings<"hotspots"> }): Promise<Inspection> {
  return withScratch(async (scratch) => {
    const store = interruptible(anywhereStore(), call.signal);
    const request = { ...(await toRequest(call, scratch)), cache: undefined };
    const { workers, splitSize: asked, cell, step } = call.settings;
    const { survey, obstacle, accepted } = await surveyLeniently(store, request);
    const { bytes, slots, splitSize } = survey;
    const estimating = { splitSize: asked, scans: cell === "auto" || step === "auto" ? 2 : 1 };
    return {
      layouts: await groupLayouts(store, survey),
      obstacle,
      auto:
        accepted.analysis === "hotspots" && accepted.zones !== ANY_ZONES
          ? await autoScale(store, survey, {
              call,
              request: { ...request, settings: accepted },
              job: path.join(scratch, "job"),
            })
          : undefined,
      bytes,
      plan: { mappers: slots.length, splitSize, workers: localCapacity(workers).parallelism },
      estimate: await estimateRun(store, survey, estimating),
      smallAccountEstimate: await estimateRun(store, survey, { ...estimating, ...smallAccount() }),
    };
  });
}

/** A file with only zone ids, with no time or with plane coordinates is still worth showing. */
async function surveyLeniently(
  store: Store,
  request: JobRequest,
): Promise<{ survey: Survey; obstacle?: string; accepted: Settings }> {
  const { settings } = request;
  const { lon, lat, time, event, timezone, dateOrder, crs, sheet, layer, workers, splitSize } = settings;
  const reading = { lon, lat, time, event, timezone, dateOrder, crs, sheet, layer, workers, splitSize };
  const attempts = [
    settings,
    { ...settings, zones: ANY_ZONES },
    { ...settings, step: "all" },
    { ...settings, zones: ANY_ZONES, step: "all" },
    parseSettings({ ...reading, analysis: "range", rect: "0,0,0,0", count: true }),
  ];
  const { value, refusal } = await firstAccepted(attempts, async (accepted) => ({
    accepted,
    survey: await surveyInputs(store, { ...request, settings: accepted }, localCapacity(workers)),
  }));
  return { ...value, obstacle: refusal?.message };
}

async function groupLayouts(store: Store, { tables, slots }: Survey): Promise<Layout[]> {
  const layouts = new Map<string, Layout>();
  const parts = slots.flatMap((slot) => slot.parts);
  for (const [index, table] of tables.entries()) {
    const { names, columns, values } = table;
    const form = [describeFormat(table), table.crs, isText(table) && [table.layout.encoding, table.layout.separator]];
    const key = JSON.stringify([form, names, columns, values]);
    const known = layouts.get(key);
    if (known) {
      known.tables.push(table);
    } else {
      const piece = parts.find((part) => part.table === index)?.piece;
      layouts.set(key, {
        tables: [table],
        rows: await previewRows(store, table, piece),
        joins: await previewJoins(store, table, piece),
        ...(await fieldsOf(store, table)),
      });
    }
  }
  return [...layouts.values()];
}

async function fieldsOf(store: Store, table: Table): Promise<Pick<Layout, "fields" | "counted">> {
  const { columns, ...counted } = await commonestValues(store, table, [...table.names.keys()]);
  const sampled = await resample(store, table);
  const fields = columns.map((values, index) => {
    const sure = sampled && contentOf(sampled, index).kind;
    // A column that is mostly empty may show no value in the sample.
    const rows = values.counts.slice(0, 100).map(([value]) => Object.assign([], { [index]: value ?? "" }));
    const kind = sampled && sure === "empty" ? contentOf({ ...sampled, rows }, index).kind : sure;
    return { ...values, name: table.names[index], kind: kind ?? "empty" };
  });
  return { fields, counted };
}
