export const nearest = undefined as never;
