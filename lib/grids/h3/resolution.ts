/** The 8 of "h3:8". */
export function parseResolution(cell: number | string): number | undefined {
  const digits = /^h3:(\d|1[0-5])$/.exec(String(cell))?.[1];
  return digits === undefined ? undefined : Number(digits);
}
