export const range = undefined as never;
