import { fileURLToPath } from "node:url";

/** One of the small invented inputs that are easy to misread. */
export function faultFile(name: string) {
  return fileURLToPath(new URL(`../fixtures/faults/${name}`, import.meta.url));
}

/** The flags that a message advises, as a shell would pass them: each `--name value` that follows `lead`, in a row. */
export function advisedFlags(message: string, lead: string | RegExp) {
  const rest = message.split(lead)[1];
  const flags = /^\s*((?:--[a-z-]+(?: (?:'[^']*'|"[^"]*"|(?!--)\S+))? ?)+)/.exec(rest ?? "")?.[1];
  if (!flags) throw new Error(`No flags follow ${lead} in: ${message}`);
  const words = flags.trim().replace(/[.,;:]$/, "");
  return (words.match(/'[^']*'|"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^(['"])(.*)\1$/, "$2"));
}
