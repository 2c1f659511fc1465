/** What is left by the legend's entries, the search and the range of time. */
import type { Choice, Report } from "./report.ts";
import type { Theme } from "./themes.ts";
import { placeName } from "./wording.ts";

export interface Filter {
  showsRow(row: number): boolean;
  showsPlace(place: number): boolean;
}

/** Without case or accents. */
export function folded(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

export function changesFilter(choice: Choice, before: Partial<Choice>): boolean {
  return choice.only !== before.only || choice.search !== before.search || choice.range !== before.range;
}

/** It follows the reader's choice. */
export function filterOf(report: Report, theme: () => Theme): Filter {
  const { rows, counts, findings } = report.content;
  const texts: string[] = [];
  const sought = { typed: "", text: "" };
  /** A match goes by its own fields too. */
  function isFound(place: number): boolean {
    if (sought.typed !== report.choice.search)
      Object.assign(sought, { typed: report.choice.search, text: folded(report.choice.search) });
    if (sought.text === "") return true;
    texts[place] ??= folded(
      [placeName(report, place), ...(counts ? [] : (rows[report.rowsOf[place][0]]?.values ?? []))].join("\n"),
    );
    return texts[place].includes(sought.text);
  }
  function isInRange(row: number): boolean {
    const [[from, to], steps] = [report.period, report.stepsOf(row)];
    return !steps || (steps[0] <= to && steps[1] >= from);
  }
  function isChosen(place: number, row?: number): boolean {
    const { only } = report.choice;
    return only.length === 0 || only.some((swatch) => swatch === theme().swatchOf(place, row));
  }
  return {
    showsRow(row) {
      const { place } = rows[row];
      return place === undefined || (isInRange(row) && isFound(place) && isChosen(place, row));
    },
    showsPlace: (place) => isFound(place) && isChosen(place) && (!findings || isInRange(place)),
  };
}
