/** The space-time permutation scan, in AssemblyScript. `../kernel.ts` drives it. */

export { setCells } from "./cells";
export { scanCentre, setDiscs, setScratch, setSteps } from "./scan";
export { setStrata, shuffle } from "./shuffle";
