/** The analyses by name, and the types of their settings. */
import { ANALYSES } from "../analyses/index.ts";
import type { Analysis, Job } from "../analysis.ts";
import type { Command, Presentation, Totals } from "../command.ts";
import type { Given, InForce, Shape } from "../options/option.ts";

export type AnalysisName = keyof typeof ANALYSES;

type OptionsOf<Name extends AnalysisName> = (typeof ANALYSES)[Name]["options"];

/** An analysis's settings as a caller gives them. */
export type SettingsInput<Name extends AnalysisName> = Given<OptionsOf<Name>>;

/** An analysis's settings in force, after defaults. They are JSON, and parse to themselves. */
export type Settings<Name extends AnalysisName = AnalysisName> = {
  [N in Name]: { analysis: N } & InForce<OptionsOf<N>>;
}[Name];

export type AnyAnalysis = Analysis<Settings, unknown, unknown>;
export type AnyJob = Job<Settings, unknown, unknown>;

export const ANALYSIS_NAMES = Object.keys(ANALYSES) as AnalysisName[];

export function commandOf(name: AnalysisName): Command<Shape> {
  return ANALYSES[name] as unknown as Command<Shape>;
}

export async function loadAnalysis(name: AnalysisName): Promise<AnyAnalysis> {
  return (await ANALYSES[name].load()).analysis as AnyAnalysis;
}

/** It takes only the summary, so that a stored result is shown as a fresh one is. */
export function presentationOf(summary: Totals & { settings: Settings }): Presentation {
  return commandOf(summary.settings.analysis).present(summary.settings, summary);
}
