import { realList } from "../../sparse/empty-lists.ts";
import { countBelow, findCover } from "./cover.ts";
import type { MixedKnapsack } from "./mixed-knapsack.ts";

/**
 * Proposes a cover inequality for a pure 0-1 knapsack, lifted by the function of Letchford and Souli (2019), which
 * needs no minimal cover: the cover's heaviest weights are first cut down to a level at which it fits exactly.
 */
export function proposeKnapsackCover(knapsack: MixedKnapsack): void {
  const cover = knapsack.hasContinuous ? undefined : findCover(knapsack);
  if (cover === undefined) return;
  const { weight, proposal, count } = knapsack;
  const { items } = cover;

  let level = 0;
  let heavy = -cover.excess;
  for (let size = 1; size <= items.length; size++) {
    heavy += weight[items[size - 1]];
    level = heavy / size;
    if (size === items.length || level >= weight[items[size]]) break;
  }
  let sum = 0;
  const sums = realList();
  for (const item of items) {
    sum += Math.min(weight[item], level);
    sums.push(sum);
  }

  const margin = 1e-6 + 1e-9 * knapsack.capacity;
  for (let item = 0; item < count; item++) proposal[item] = countBelow(sums, weight[item] - margin);
  for (const item of items) proposal[item] = Math.max(proposal[item], 1);
  knapsack.propose(items.length - 1, 0);
}
