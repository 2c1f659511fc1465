export const courseCells = undefined as never;
