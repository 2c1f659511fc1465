import { deflateRawSync, gzipSync } from "node:zlib";

interface Overrides {
  method?: number;
  flags?: number;
}

/** A zip archive of deflated members. The overrides make its headers claim something else. */
export function zipOf(members: Record<string, string | Uint8Array>, { method = 8, flags = 0x800 }: Overrides = {}) {
  const [body, directory]: Buffer[][] = [[], []];
  for (const [path, content] of Object.entries(members)) {
    const [name, data] = [Buffer.from(path), deflateRawSync(content)];
    const crc = gzipSync(content).subarray(-8, -4);
    const sizes = [long(data.length), long(Buffer.byteLength(content))];
    const common = [shorts(20, flags, method, 0, 0x21), crc, ...sizes, shorts(name.length, 0)];
    const offset = Buffer.concat(body).length;
    body.push(long(0x04034b50), ...common, name, data);
    directory.push(long(0x02014b50), shorts(20), ...common, shorts(0, 0, 0, 0, 0), long(offset), name);
  }
  const [start, list, count] = [Buffer.concat(body), Buffer.concat(directory), Object.keys(members).length];
  const end = [long(0x06054b50), shorts(0, 0, count, count), long(list.length), long(start.length), shorts(0)];
  return Buffer.concat([start, list, ...end]);
}

function shorts(...values: number[]) {
  return Buffer.from(Uint16Array.from(values).buffer);
}

function long(value: number) {
  return Buffer.from(Uint32Array.of(value).buffer);
}
