/** Reads a system from well-known text: ESRI's .prj files, and OGC's versions 1 and 2. */
import { plainName } from "./crs.ts";
import { DEGREES_IN_RADIAN, type Description, quantityOf } from "./description.ts";
import { helmertOf } from "./projjson.ts";

interface Node {
  keyword: string;
  values: string[];
  children: Node[];
}

/** Real systems nest half as deep. */
const DEEPEST = 16;

const PROJECTED = /^PROJ(?:CS|CRS|ECTEDCRS)$/;
const GEOGRAPHIC = /^(?:GEOGCS|(?:BASE)?GEO[GD]CRS|GEO(?:GRAPHIC|DETIC)CRS)$/;
const WRAPPER = /^(?:COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS|COORDINATEMETADATA)$/;
const UNIT = /^(?:LENGTH|ANGLE|SCALE)?UNIT$/;

function parse(text: string): Node | undefined {
  const open: Node[] = [{ keyword: "", values: [], children: [] }];
  for (const [token, keyword, inQuotes] of text.matchAll(
    /(\w{1,40})\s*[[(]|"([^"]*(?:""[^"]*)*)"|[\])]|[^\s,"[\]()]+/g,
  )) {
    const node = open[open.length - 1];
    if (keyword) {
      const child = { keyword: keyword.toUpperCase(), values: [], children: [] };
      node.children.push(child);
      if (open.push(child) > DEEPEST) return undefined;
    } else if (token === "]" || token === ")") {
      open.pop();
      if (open.length <= 1) return open[0]?.children[0];
    } else node.values.push(inQuotes ?? token);
  }
  return undefined;
}

function all(node: Node | undefined, keyword: RegExp): Node[] {
  return node?.children.filter((child) => keyword.test(child.keyword)) ?? [];
}

function first(node: Node | undefined, keyword: RegExp): Node | undefined {
  return all(node, keyword)[0];
}

/** In metres or radians. */
function unitOf(node: Node | undefined): number | undefined {
  const unit = first(node, UNIT) ?? first(first(node, /^AXIS$/), UNIT);
  return unit && Number(unit.values[1]);
}

function horizontalPart(node: Node | undefined): Node | undefined {
  if (!node || PROJECTED.test(node.keyword) || GEOGRAPHIC.test(node.keyword)) return node;
  return WRAPPER.test(node.keyword) ? node.children.map(horizontalPart).find(Boolean) : undefined;
}

/** Undefined for text that is cut off, or is neither a geographic nor a projected system. */
export function describeWkt(text: string): Description | undefined {
  const root = parse(text);
  const system = horizontalPart(root);
  const isProjected = PROJECTED.test(system?.keyword ?? "");
  const base = isProjected ? first(system, GEOGRAPHIC) : system;
  const datum = first(base, /^(?:(?:GEODETIC)?DATUM|TRF|ENSEMBLE)$/);
  const ellipsoid = first(datum, /^(?:SPHEROID|ELLIPSOID)$/);
  if (!system || !base || !datum || !ellipsoid || /^cartesian$/i.test(first(base, /^CS$/)?.values[0] ?? "")) {
    return undefined;
  }
  const inDegrees = (radians: number | undefined): number => (radians ? radians * DEGREES_IN_RADIAN : 1);
  const angle = inDegrees(unitOf(base));
  const unit = isProjected ? (unitOf(system) ?? 1) : angle;
  const meridian = first(base, /^PRIMEM(?:ERIDIAN)?$/);
  // Version 1 has the meridian in degrees, whatever the system's unit.
  const meridianUnit = base.keyword === "GEOGCS" ? 1 : inDegrees(unitOf(meridian) ?? unitOf(base));
  const conversion = first(system, /^CONVERSION$/) ?? system;
  const parameters = all(conversion, /^PARAMETER$/).map((node): [string, number] => {
    const name = plainName(node.values[0] ?? "");
    const own = unitOf(node);
    const scale = { length: own ?? unit, angle: own ? inDegrees(own) : angle, number: own ?? 1 }[quantityOf(name)];
    return [name, Number(node.values[1]) * scale];
  });
  const method = plainName(first(conversion, /^(?:PROJECTION|METHOD)$/)?.values[0] ?? "");
  return {
    name: system.values[0] ?? "",
    id: first(system, /^(?:AUTHORITY|ID)$/)
      ?.values.slice(0, 2)
      .join(":"),
    datumNames: [datum.values[0] ?? "", base.values[0] ?? ""],
    ellipsoid: {
      radius: Number(ellipsoid.values[1]) * (unitOf(ellipsoid) ?? 1),
      inverseFlattening: Number(ellipsoid.values[2]),
    },
    meridian: Number(meridian?.values[1] ?? 0) * meridianUnit,
    towgs84: first(datum, /^TOWGS84$/)?.values.map(Number) ?? boundShift(root),
    unit,
    directions: all(system, /^AXIS$/)
      .slice(0, 2)
      .map(({ values }) => (values[1] ?? "").toLowerCase()),
    projection: isProjected ? { method, parameters: Object.fromEntries(parameters) } : undefined,
  };
}

function boundShift(root: Node | undefined): number[] | undefined {
  const shift = first(root, /^ABRIDGEDTRANSFORMATION$/);
  const values = all(shift, /^PARAMETER$/).map((node) => Number(node.values[1]));
  // The scale is written as a ratio here.
  if (values.length === 7) values[6] = (values[6] - 1) * 1e6;
  return helmertOf(first(shift, /^METHOD$/)?.values[0] ?? "", values);
}
