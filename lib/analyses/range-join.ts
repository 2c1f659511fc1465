export const rangeJoin = undefined as never;
