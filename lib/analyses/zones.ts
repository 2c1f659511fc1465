export const zones = undefined as never;
