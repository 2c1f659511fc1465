const SCRATCH = memory.data(16, 16);

/** V8 builds a constant vector anew in each turn of a loop, but keeps one that came from memory in a register. */
export function held(constant: v128): v128 {
  v128.store(SCRATCH, constant);
  return v128.load(SCRATCH);
}

/** The same for a word, which V8 would work out anew in each turn of a loop that has several exits. */
export function heldWord(word: u64): u64 {
  store<u64>(SCRATCH, word);
  return load<u64>(SCRATCH);
}
