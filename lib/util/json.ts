/** A string, and the number after it if it is a member's name. An unclosed one matches too, to keep the search linear. */
const JSON_MEMBER = /("[^"\\]*(?:\\.[^"\\]*)*"?)(?:(\s*:\s*)(-?(?:0|[1-9]\d*)(?:\.\d+)?)(?![\d.eE]))?/g;

/** JSON in which a member that would lose a digit as a double, such as 1.10 or a 64-bit id, is a string. */
export function quoteInexactNumbers(json: string): string {
  const pieces: string[] = [];
  let copied = 0;
  for (const { 0: member, 3: written, index } of json.matchAll(JSON_MEMBER)) {
    if (written === undefined) continue;
    // GDAL writes the whole numbers of a real field as 7.0.
    const digits = written.replace(/\.0+$/, "");
    if (String(Number(digits)) === digits && Math.abs(Number(digits)) <= Number.MAX_SAFE_INTEGER) continue;
    pieces.push(json.slice(copied, index + member.length - written.length), `"${digits}"`);
    copied = index + member.length;
  }
  return copied === 0 ? json : pieces.join("") + json.slice(copied);
}

const CRS_MEMBER = /"crs"\s*:\s*(?:"([^"]+)"|\{[^{}]*\{[^{}]*?"(?:name|code)"\s*:\s*"?([^",}]+))/;
const ARCGIS_CODES = [/"latestWkid"\s*:\s*(\d+)/, /"wkid"\s*:\s*(\d+)/];

/** The coordinate system that the text of GeoJSON, TopoJSON or ArcGIS's JSON names. */
export function declaredInJson(json: string): string | undefined {
  const [, bare, member] = CRS_MEMBER.exec(json) ?? [];
  const name = (bare ?? member ?? ARCGIS_CODES.flatMap((code) => code.exec(json)?.[1] ?? [])[0])?.trim();
  if (!/^\d+$/.test(name ?? "")) return name?.replaceAll("\\/", "/");
  return `${Number(name) > 32_767 ? "ESRI" : "EPSG"}:${name}`;
}
