export const hotspots = undefined as never;
