import { printableLine } from "../printable.ts";

/** A user's text as the page shows it: printable, and no longer than `longest`. */
export function shortened(text: string, longest = 200): string {
  // A mere slice would keep the whole of a long text in memory.
  return printableLine(text.length > longest ? [...text.slice(0, longest), "…"].join("") : text);
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
