import fs from "node:fs";
import path from "node:path";

/** One of the files in which other people's writers saved the same invented events or zones. */
export function writtenFile(name: string) {
  return path.join(import.meta.dirname, "../fixtures/writers", name);
}

/** The files of a folder, and the `.shp` of each of its loose shapefiles. */
export function writtenForms(folder: string) {
  return fs
    .readdirSync(writtenFile(folder))
    .flatMap((name) => (name.endsWith("shapefile") ? [name, `${name}/${folder}.shp`] : [name]));
}
