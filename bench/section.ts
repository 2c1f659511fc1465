/** What a part of the benchmark gives, and how its figures are written. */
import { grouped } from "../lib/util/words.ts";
import type { Run } from "./race.ts";

const MiB = 2 ** 20;

export interface Target {
  work: string;
  goal: string;
  measured: string;
  met: boolean;
  /** Set where the other program was the quicker. */
  peerWins?: string;
}

export interface Findings {
  /** Blocks of Markdown. */
  text: string[];
  targets: Target[];
  /** Pictures that the text shows, by name. */
  files?: Record<string, string>;
}

export interface Section {
  name: string;
  title: string;
  needsRealData?: boolean;
  /** `rows` is the size of the month. Throws if answers differ. */
  run(rows: number): Findings;
}

export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function seconds(value: number): string {
  return `${value.toFixed(value < 1 ? 3 : 2)} s`;
}

export function mebibytes(bytes: number): string {
  return `${grouped(Math.ceil(bytes / MiB))} MiB`;
}

export function times(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}

/** `more` holds further columns, by heading. */
export function runsTable(heading: string, runs: Run[], more: Record<string, string[]> = {}): string {
  return table(
    [heading, "time", "CPU time", "peak memory", ...Object.keys(more)],
    runs.map(({ label, wall, cpu, peak }, index) => [
      label,
      seconds(wall),
      seconds(cpu),
      mebibytes(peak),
      ...Object.values(more).map((column) => column[index]),
    ]),
  );
}

export function peerWins(work: string, ours: Run, peer: Pick<Run, "label" | "wall">): string | undefined {
  if (peer.wall >= ours.wall) return undefined;
  const lead = times(ours.wall / peer.wall);
  return `${peer.label} is ${lead === times(1) ? "a little faster than" : `${lead} as fast as`} gistar at ${work}.`;
}

export function fasterThan(work: string, ours: Run, peer: Run, least: number): Target {
  const ratio = peer.wall / ours.wall;
  const goal = `at least ${least}× the speed of ${peer.label}`;
  return { work, goal, measured: times(ratio), met: ratio >= least, peerWins: peerWins(work, ours, peer) };
}

/** `of` says what the ratio is to, such as "the time of one file". */
export function atMost(work: string, ratio: number, most: number, of: string): Target {
  return { work, goal: `at most ${most}× ${of}`, measured: times(ratio), met: ratio <= most };
}

export function fitsIn(work: string, { peak }: Run, limitMiB: number): Target {
  return { work, goal: `at most ${limitMiB} MiB`, measured: mebibytes(peak), met: peak <= limitMiB * MiB };
}
