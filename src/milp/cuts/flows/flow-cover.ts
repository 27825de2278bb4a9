import { realList } from "../../../sparse/empty-lists.ts";
import { countBelow, findCover } from "../cover.ts";
import type { MixedKnapsack } from "../mixed-knapsack.ts";

/**
 * Proposes a lifted flow cover inequality, in the form of Marchand and Wolsey (1999): each flow has been replaced by
 * its variable bound, which leaves a 0-1 knapsack with one continuous variable, and its cover is lifted superadditively.
 */
export function proposeFlowCover(knapsack: MixedKnapsack): void {
  const cover = knapsack.hasContinuous ? findCover(knapsack) : undefined;
  if (cover === undefined) return;
  const { weight, proposal, count } = knapsack;
  const { items, excess } = cover;

  const sums: number[] = realList();
  for (const item of items) if (weight[item] > excess) sums.push((sums.at(-1) ?? 0) + weight[item]);
  if (sums.length === 0) return;

  // The lifting function is flat, then climbs by `excess` just before each of `sums`, and for ever after the last.
  for (let item = 0; item < count; item++) {
    const step = Math.min(countBelow(sums, weight[item]), sums.length - 1);
    proposal[item] = step * excess + Math.max(0, weight[item] - (sums[step] - excess));
  }
  let upper = -excess;
  for (const item of items) {
    proposal[item] = Math.min(weight[item], excess);
    upper += proposal[item];
  }
  knapsack.propose(upper, 1);
}
