const SCRATCH = memory.data(16, 16);

/** V8 builds a constant vector anew in each turn of a loop, but keeps one that came from memory in a register. */
export function held(constant: v128): v128 {
  v128.store(SCRATCH, constant);
  return v128.load(SCRATCH);
}
