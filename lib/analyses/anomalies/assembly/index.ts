/** The space-time permutation scan, in AssemblyScript. `../kernel.ts` drives it. */
export { setBound } from "./bound";
export { accumulate, setCells } from "./cells";
export { scanCentre, setDiscs, setRuns } from "./scan";
export { setStrata, shuffle } from "./shuffle";
