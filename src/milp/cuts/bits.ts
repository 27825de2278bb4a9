/** Sets of small whole numbers, as 32 bits to a word. */

export function hasBit(bits: Int32Array, bit: number): boolean {
  return ((bits[bit >> 5] >> bit) & 1) === 1;
}

export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** Calls `visit` with each set bit of the words from `first` up to `end`, counted from the first of them. */
export function forEachBit(bits: Int32Array, first: number, end: number, visit: (bit: number) => void): void {
  for (let word = first; word < end; word++) {
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) visit(32 * (word - first) + lowestBit(rest));
  }
}
