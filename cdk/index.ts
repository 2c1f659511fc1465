export { Gistar } from "./gistar.ts";
export type { GistarMemory, GistarProps, GistarSettings } from "./props.ts";
