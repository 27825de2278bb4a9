import { REAL_ZERO } from "./real-zero.ts";

/** The result of a solve: `value` is dense, and zero outside the first `count` entries of `index`. */
export class IndexedVector {
  readonly value: Float64Array;
  readonly index: Int32Array;
  count = 0;
  /** Running mean of the share of nonzeros. Each vector serves one purpose, so this predicts its next solve. */
  density: number = REAL_ZERO;

  constructor(size: number) {
    this.value = new Float64Array(size);
    this.index = new Int32Array(size + 1);
  }

  clear(): void {
    const { value, index, count } = this;
    if (count > 24 && count * 8 > value.length) value.fill(0);
    else for (let k = 0; k < count; k++) value[index[k]] = 0;
    this.count = 0;
  }

  /** Zeroes the entries below `share` of the largest. They stay listed. */
  dropBelow(share: number): void {
    const { value, index, count } = this;
    let largest = 0;
    for (let k = 0; k < count; k++) largest = Math.max(largest, Math.abs(value[index[k]]));
    for (let k = 0; k < count; k++) if (Math.abs(value[index[k]]) < share * largest) value[index[k]] = 0;
  }

  squaredNorm(): number {
    const { value, index, count } = this;
    let sum = 0;
    for (let k = 0; k < count; k++) {
      const entry = value[index[k]];
      sum += entry * entry;
    }
    return sum;
  }
}
