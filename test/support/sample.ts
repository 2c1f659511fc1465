import { writeSample } from "../../lib/sample/write.ts";

export async function sampleText(rows: number, seed = 1) {
  const parts: string[] = [];
  await writeSample(async (bytes) => void parts.push(Buffer.from(bytes).toString()), { rows, seed });
  return parts.join("");
}
