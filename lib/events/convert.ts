/** Turns the coordinates of a table that has a system into longitude and latitude, before its rows become events. */
import { converterFor } from "../crs/converter.ts";
import { type ColumnBatch, MALFORMED } from "../input/columns.ts";
import type { Table } from "../input/table.ts";
import { sridOf } from "../input/values/point.ts";
import { typedRoles } from "./roles.ts";

/** The batches must have the table's roles as their first columns. A place that cannot be converted becomes missing. */
export function conversionOf(table: Table, crs: NonNullable<Table["crs"]>): (rows: ColumnBatch) => void {
  const { columns } = table;
  const converter = converterFor(crs);
  const roles = typedRoles(table);
  const [x, y] = ["lon", "lat"].map((wanted) => roles.findIndex(({ part }) => part === wanted));
  return (rows) => {
    const { values, length } = rows;
    if (crs.srid !== undefined && columns.point) refuseOtherSystems(rows, values[x], columns.point.index, crs.srid);
    if (converter.convert({ xs: values[x], ys: values[y], length })) rows.irregular = true;
  };
}

/** A point that names another system than its column's is malformed. */
function refuseOtherSystems(rows: ColumnBatch, xs: Float64Array, index: number, srid: number): void {
  for (let row = 0; row < rows.length; row++) {
    if (!Number.isFinite(xs[row]) || rows.misfits.has(row) || (sridOf(rows.text(index, row)) ?? srid) === srid)
      continue;
    xs[row] = MALFORMED;
    rows.irregular = true;
  }
}
