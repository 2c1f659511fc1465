export const trends = undefined as never;
