/**
 * Where street tiles come from. OpenStreetMap's own servers refuse a request without a Referer,
 * which a page opened from disk cannot send. Its German chapter serves the same data.
 */
export const TILE_HOSTS = { served: "https://tile.openstreetmap.org", fromDisk: "https://tile.openstreetmap.de" };
