import { objectList } from "../../sparse/empty-lists.ts";
import { DEDUCED, type Domain, LOWER, UPPER } from "../node/domain.ts";
import type { DualProof } from "../node/dual-proof.ts";
import { ZERO_TOLERANCE } from "../tolerances.ts";

/**
 * Marginals-based tightening (Ryoo and Sahinidis 1996): a column may leave its bound only as far as its reduced cost
 * keeps the objective below `threshold`. Returns the number of bounds tightened.
 */
export function tightenByMarginals(
  domain: Domain,
  proof: Pick<DualProof, "coefficients" | "bound" | "error">,
  threshold: number,
): number {
  const { coefficients } = proof;
  const { lower, upper } = domain;
  const room = Math.max(0, threshold - proof.bound) + proof.error;
  const before = domain.size;
  for (let column = 0; column < coefficients.length; column++) {
    const cost = coefficients[column];
    if (!(Math.abs(cost) * (upper[column] - lower[column]) > room) || Math.abs(cost) < ZERO_TOLERANCE) continue;
    if (cost > 0) domain.imply(column, UPPER, lower[column] + room / cost, DEDUCED);
    else domain.imply(column, LOWER, upper[column] + room / cost, DEDUCED);
  }
  return domain.size - before;
}

export type RootProof = Pick<DualProof, "coefficients" | "constant" | "error">;

/** Root LPs whose reduced costs are remembered; each has its own columns with high ones. */
const MOST_REMEMBERED = 12;

/** Keeps the root's dual proofs, to tighten the global bounds again whenever the incumbent improves. */
export class RootMarginals {
  readonly proofs: RootProof[] = objectList();

  remember({ coefficients, constant, error }: DualProof): void {
    if (this.proofs.length === MOST_REMEMBERED) this.proofs.splice(1, 1);
    this.proofs.push({ coefficients: coefficients.slice(), constant, error });
  }

  /** Leaves the domain infeasible if nothing in it is below `threshold`. */
  tighten(domain: Domain, threshold: number): number {
    let count = 0;
    for (const { coefficients, constant, error } of this.proofs) {
      let bound = constant;
      for (let column = 0; column < coefficients.length; column++) {
        const cost = coefficients[column];
        if (cost !== 0) bound += cost * (cost > 0 ? domain.lower[column] : domain.upper[column]);
      }
      if (bound > threshold + error) domain.infeasible = true;
      else count += tightenByMarginals(domain, { coefficients, bound, error }, threshold);
    }
    return count;
  }
}
