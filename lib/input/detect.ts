import { InputError } from "../errors.ts";
import type { Store } from "../store/store.ts";
import { fill, openText } from "./container/open.ts";
import type { Column, Columns, Input, Needs, ReadSettings, Table, TextLayout, ValueFormat } from "./table.ts";
import { rowsOf } from "./text/rows.ts";
import { parseNumber } from "./values/number.ts";
import { parsePoint } from "./values/point.ts";
import { parseTime } from "./values/time.ts";

export async function detectTables(
  store: Store,
  inputs: Input[],
  { needs, settings }: { needs: Needs; settings: ReadSettings },
): Promise<Table[]> {
  const tables: Table[] = [];
  for (const { name, ...object } of inputs) {
    const [magic] = await store.read(object, 0, 1);
    const container = { kind: magic === 0x1f ? "gzip" : "plain" } as const;
    const layout: TextLayout = {
      format: "text",
      container,
      encoding: "utf-8",
      separator: ",",
      dataStart: 0,
      hasHeader: false,
    };
    const buffer = Buffer.alloc(2 ** 16);
    const stream = openText(store, { name, object, layout }, { start: 0, likelyEnd: buffer.length });
    const bytes = buffer.subarray(0, await fill(stream, buffer));
    await stream.close();
    layout.separator = ([";", "\t", "|"] as const).find((each) => bytes.subarray(0, 200).includes(each)) ?? ",";
    const [first, second = first] = rowsOf({ name, bytes, final: bytes.length < buffer.length }, 0, layout);
    if (!first) throw new InputError(`${name} is empty.`, "Name a file that has rows.");
    layout.hasHeader = first.fields.every((field) => parseNumber(field, false) === undefined);
    layout.dataStart = layout.hasHeader ? first.end : 0;
    const bare = first.fields.length === 2;
    const names = layout.hasHeader ? first.fields : first.fields.map((_, at) => (bare ? "xy"[at] : `column${at + 1}`));
    const { dateOrder = "mdy", timezone } = settings;
    const values: ValueFormat = { decimalComma: false, pointOrder: "lonlat", dateOrder, timezone };
    function find(given: string | undefined, fits: (name: string, value: string) => boolean): Column | undefined {
      const named = (each: string, at: number) =>
        [each.toLowerCase(), `${at + 1}`].includes(given?.toLowerCase() ?? "");
      const all = [...names.keys()].filter((at) =>
        given ? named(names[at], at) : fits(names[at], second.fields[at] ?? ""),
      );
      const index = all[settings.event === "dropoff" && all.length > 1 ? 1 : 0];
      return index === undefined ? undefined : { index, name: names[index], reason: "its name or its values fit" };
    }
    const lon = find(settings.lon, (each) => /lon|lng|^x$/i.test(each));
    const lat = find(settings.lat, (each) => /lat|^y$/i.test(each));
    const zone = needs.place === "zone" ? find(settings.zoneColumn, (each) => /locationid/i.test(each)) : undefined;
    const point = find(undefined, (_, value) => parsePoint(value, values) !== undefined);
    if (!zone && !(lon && lat) && !point) throw new InputError(`${name} has no coordinates.`, "Pass --lon and --lat.");
    const columns: Columns = zone ? { zone } : lon && lat ? { lon, lat } : { point };
    if (needs.time) columns.time = find(settings.time, (_, value) => parseTime(value, values) !== undefined);
    if (settings.weight) columns.weight = find(settings.weight, () => false);
    tables.push({ name, object, layout, values, names, columns, warnings: [] });
  }
  return tables;
}
