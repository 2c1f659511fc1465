/** Zones from a table in any format that events come in. Each gives its geometries as well-known text. */
import { InputError } from "../../errors.ts";
import type { ColumnBatch, TypedColumn } from "../../input/columns.ts";
import type { Tables } from "../../input/contents.ts";
import type { Sampled } from "../../input/detect/sample.ts";
import type { Table } from "../../input/table.ts";
import { LIMITS } from "../../limits.ts";
import type { Store } from "../../store/store.ts";
import { grouped, quoted } from "../../util/words.ts";
import type { Layer } from "./layer.ts";
import { FORMS, tooLargeError } from "./text.ts";
import { parseWellKnown, type WellKnown } from "./well-known.ts";

const POLYGONAL = /^(?:srid=\d+;\s*)?(?:geometrycollection.*)?(?:multi)?polygon/i;

export function tableLayer(store: Store, found: Tables): { hasPolygons(): Promise<boolean>; read(): Promise<Layer> } {
  const { format, source, head } = found;
  let sample: Promise<Sampled | undefined> | undefined;
  const sampled = (): Promise<Sampled | undefined> =>
    (sample ??= format.sample(store, { ...source, everyColumn: true }, head));
  return {
    hasPolygons: async () => (await polygonColumn(await sampled())) !== undefined,
    async read() {
      const table = await sampled();
      const column = await polygonColumn(table);
      if (table && column !== undefined) return readTable(store, found, table, column);
      const shape = table?.geometry && table.rows.map((row) => row[table.geometry?.index ?? 0]).find((cell) => cell);
      throw new InputError(
        `${source.name} holds no polygon${shape ? `, only such as ${quoted(shape, 30)}` : ""}.`,
        FORMS,
      );
    },
  };
}

/** A map of mostly points may have its few polygons anywhere. */
async function polygonColumn(sampled: Sampled | undefined): Promise<number | undefined> {
  if (!sampled) return undefined;
  const { names, rows, geometry, column } = sampled;
  const found = [...(geometry ? [geometry.index] : []), ...names.keys()].find((index) =>
    rows.some((row) => POLYGONAL.test(row[index] ?? "")),
  );
  if (found !== undefined || !geometry || sampled.layout.format !== "kml") return found;
  for await (const cells of column?.(geometry.index) ?? [])
    if (cells.some((cell) => POLYGONAL.test(cell))) return geometry.index;
  return undefined;
}

async function readTable(store: Store, { format }: Tables, sampled: Sampled, index: number): Promise<Layer> {
  const { name, object, layout, names, folders, geometry } = sampled;
  const values = { decimalComma: false, pointOrder: "lonlat", timezone: "UTC" } as const;
  const table: Table = { name, object, layout, names, folders, values, columns: {}, warnings: [] };
  const columns: TypedColumn[] = [
    { index: index === 0 && names.length > 1 ? 1 : 0, name: "", type: "text", format: values },
  ];
  const records: string[][] = [];
  const shapes: unknown[] = [];
  let [characters, positions] = [0, 0];
  let srid: string | undefined;
  function add(batch: ColumnBatch): void {
    for (let row = 0; row < batch.length; row++) {
      const subject = `${name}, feature ${grouped(records.length + 1)}`;
      const misfit = batch.misfits.get(row);
      if (misfit)
        throw new InputError(`${subject}: ${misfit}.`, "Mend that row. An outline's text needs quotes around it.");
      const ready = batch.polygons?.(index, row);
      const record = ready ? names.map((_, at) => (at === index ? "" : batch.text(at, row))) : batch.record(row);
      const shape: WellKnown = ready
        ? { geometry: { type: "MultiPolygon", coordinates: ready.coordinates }, positions: ready.positions }
        : parseWellKnown(record[index], subject);
      for (const field of record) characters += field.length;
      positions += shape.positions;
      if (characters > LIMITS.zonesFileBytes || positions > LIMITS.zonesPositions) throw tooLargeError(name);
      srid ??= shape.srid;
      shapes.push(shape.geometry);
      records.push(record.with(index, ""));
    }
  }
  const [piece] = await format.cut(store, table, Number.MAX_SAFE_INTEGER);
  await format.scan({ store, table, piece, columns, records: true, consumer: { add, progress() {} } });

  // A column that the file does not call text holds numbers, if each is written just as that number would be.
  const isNumber = (text: string): boolean => text === "" || String(Number(text)) === text;
  const hasTypes = sampled.typed !== undefined && layout.format !== "kml";
  const numeric = names.map(
    (_, at) => (!hasTypes || sampled.typed?.has(at)) && records.every((record) => isNumber(record[at])),
  );
  const features = records.map((record, row) => ({
    geometry: shapes[row],
    properties: Object.fromEntries(
      record.map((text, at) => [names[at], numeric[at] && text !== "" ? Number(text) : text]),
    ),
  }));
  const own = geometry?.index === index ? geometry : undefined;
  return {
    root: { features },
    crs: own?.crs ?? (srid && `EPSG:${srid}`),
    lacks: own?.lacks,
    warnings: sampled.warnings,
  };
}
