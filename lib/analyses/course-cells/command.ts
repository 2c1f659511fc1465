import { command } from "../../command.ts";
import { common } from "../../options/common.ts";
import type { InForce } from "../../options/option.ts";

const options = common;

export type CourseCellsSettings = InForce<typeof options>;

/** Only `gistar course` asks for it. */
export const courseCellsCommand = command({
  options,

  present: () => ({
    title: "Hot cells",
    rowsTitle: "Ranking",
    meanings: { z: "score" },
    keep: "first",
    colours: "matches",
  }),
});
