export const distance = undefined as never;
