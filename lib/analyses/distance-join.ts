export const distanceJoin = undefined as never;
