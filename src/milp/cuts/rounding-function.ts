import { realList } from "../../sparse/empty-lists.ts";
import type { MixedKnapsack } from "./mixed-knapsack.ts";

/** A right side closer than this to a whole number gives a cut with huge or useless coefficients. */
const LEAST_FRACTION = 0.01;
const MOST_DIVISORS = 8;
const MOST_COMPLEMENTS = 12;
const OFF_BOUND = 1e-6;

function rounded(weight: number, fraction: number): number {
  const whole = Math.floor(weight + 1e-12);
  const excess = weight - whole - fraction;
  return excess > 0 ? whole + excess / (1 - fraction) : whole;
}

/** The depth of the rounding of the knapsack over `divisor`, or 0, measured among the `active` items: those off their bound. */
function efficacy(knapsack: MixedKnapsack, active: readonly number[], divisor: number): number {
  const { weight, point } = knapsack;
  const inverse = 1 / divisor;
  const capacity = knapsack.capacity * inverse;
  const fraction = capacity - Math.floor(capacity);
  if (fraction < LEAST_FRACTION || fraction > 1 - LEAST_FRACTION || Math.abs(capacity) > 1e7) return 0;
  const scale = inverse / (1 - fraction);
  let violation = -Math.floor(capacity) - scale * knapsack.continuousValue;
  for (const item of active) violation += rounded(weight[item] * inverse, fraction) * point[item];
  knapsack.work += 2 * active.length;
  if (violation <= 1e-5) return 0;
  let squares = scale * scale * knapsack.continuousSquares;
  for (const item of active) squares += rounded(weight[item] * inverse, fraction) ** 2;
  return violation / Math.sqrt(squares + 1e-9);
}

/**
 * If the knapsack demands `Σ size * y + s >= demand`, no size need exceed the demand. This is the limit of rounding by a
 * large divisor, whose fraction would be too near 1 to trust.
 */
function proposeSaturation(knapsack: MixedKnapsack): void {
  const { weight, proposal, count, capacity } = knapsack;
  if (!(capacity < -1e-4)) return;
  let isChanged = false;
  for (let item = 0; item < count; item++) {
    proposal[item] = Math.max(capacity, Math.min(0, weight[item]));
    isChanged ||= weight[item] < capacity;
  }
  if (isChanged) knapsack.propose(capacity, 1);
}

/**
 * Proposes the complemented mixed-integer rounding cut of Marchand and Wolsey (2001): the best divisor among the
 * weights of the items off their bounds, then its multiples, then those items measured from their other bound.
 * On a tableau row the divisor 1 gives Gomory's mixed-integer cut.
 */
export function proposeRounding(knapsack: MixedKnapsack): void {
  const { weight, point, range, count } = knapsack;
  proposeSaturation(knapsack);
  const active: number[] = [];
  const divisors = realList();
  divisors.push(1);
  let largest = 0;
  for (let item = 0; item < count; item++) {
    if (point[item] <= OFF_BOUND) continue;
    active.push(item);
    const size = Math.abs(weight[item]);
    largest = Math.max(largest, size);
    if (size < 1e-5 || divisors.length > MOST_DIVISORS) continue;
    if (divisors.every((divisor) => Math.abs(divisor - size) > 1e-6 * size)) divisors.push(size);
  }
  divisors.push(largest + 1);

  let [best, bestDivisor] = [0, 0];
  const attempt = (divisor: number): boolean => {
    const found = efficacy(knapsack, active, divisor);
    if (!(found > best * (1 + 1e-9))) return false;
    best = found;
    bestDivisor = divisor;
    return true;
  };
  for (const divisor of divisors) attempt(divisor);
  if (best === 0) return;
  const first = bestDivisor;
  for (const share of [2, 4, 8]) attempt(first / share);
  for (const item of active.slice(0, MOST_COMPLEMENTS)) {
    if (range[item] === Infinity) continue;
    knapsack.complement(item);
    if (!attempt(bestDivisor)) knapsack.complement(item);
  }

  const capacity = knapsack.capacity / bestDivisor;
  const fraction = capacity - Math.floor(capacity);
  for (let item = 0; item < count; item++) knapsack.proposal[item] = rounded(weight[item] / bestDivisor, fraction);
  knapsack.propose(Math.floor(capacity), 1 / (bestDivisor * (1 - fraction)));
}
