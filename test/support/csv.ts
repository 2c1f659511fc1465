/** Rows of CSV with no quoted line breaks, keyed by the header. */
export function parseCsv(text: string) {
  const fields = (line: string) =>
    [...`${line},`.matchAll(/"((?:[^"]|"")*)",|([^,]*),/g)].map(
      ([, inner, bare]) => bare ?? inner.replaceAll('""', '"'),
    );
  const [header, ...lines] = text.trimEnd().split(/\r?\n/).map(fields);
  return lines.map((line) => Object.fromEntries(header.map((name, index) => [name, line[index]])));
}
