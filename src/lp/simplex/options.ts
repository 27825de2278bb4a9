export const PRICING_RULES = ["steepest-edge", "devex", "dantzig"] as const;
export const RATIO_TESTS = ["bound-flipping", "harris", "textbook"] as const;

/** Variables are columns, or `columnCount + row`. A primal step from one bound to the other has `leaving === entering`. */
export interface IterationEvent {
  readonly iteration: number;
  readonly phase: SimplexPhase;
  /** Of the phase's own problem, which may be perturbed. */
  readonly objective: number;
  readonly entering: number;
  readonly leaving: number;
}

export interface SimplexOptions {
  /** Default `"steepest-edge"`. */
  readonly pricing?: (typeof PRICING_RULES)[number];
  /** Of the dual simplex. Default `"bound-flipping"`. */
  readonly ratioTest?: (typeof RATIO_TESTS)[number];
  /** Default true. */
  readonly scaling?: boolean;
  /** Default true. When false, only a long stall perturbs the problem. */
  readonly perturbation?: boolean;
  /** The violation allowed in a bound (`primal`) and in the sign of a reduced cost (`dual`). Default 1e-7 each. */
  readonly tolerances?: { readonly primal?: number; readonly dual?: number };
  readonly seed?: number;
  readonly onIteration?: (event: IterationEvent) => void;
}

export interface SimplexLimits {
  /** For this call. */
  readonly iterationLimit?: number;
  /** Stop once the optimum is proved to be at least this. */
  readonly cutoff?: number;
  /** Asked every few iterations, in every phase. */
  readonly shouldStop?: () => boolean;
  /** The caller checks the point itself, so after a short solve it need not be recomputed from the matrix. */
  readonly isRough?: boolean;
}

export type SimplexStatus = "optimal" | "infeasible" | "unbounded" | "cutoff" | "stopped";
/** `interrupted`: `shouldStop` said so. */
export type SimplexStopReason = "iterations" | "interrupted" | "numerical";
export type SimplexPhase = "dualPhase1" | "dualPhase2" | "primal";

/** Totals over all solves. The phases' seconds include the factorisations made during them. */
export interface SimplexStats {
  readonly phases: Record<SimplexPhase, { iterations: number; seconds: number }>;
  factorizations: number;
  factorizationSeconds: number;
  boundFlips: number;
  perturbations: number;
  /** Dependent columns replaced in a singular basis. */
  repairs: number;
}

export interface Settings {
  readonly pricing: (typeof PRICING_RULES)[number];
  readonly ratioTest: (typeof RATIO_TESTS)[number];
  readonly scaling: boolean;
  readonly perturbation: boolean;
  readonly primalTolerance: number;
  readonly dualTolerance: number;
  readonly seed: number;
  readonly onIteration: ((event: IterationEvent) => void) | undefined;
}

class SimplexOptionError extends RangeError {
  readonly badInput = true;
}

function oneOf<Choice extends string>(name: string, choices: readonly Choice[], choice = choices[0]): Choice {
  if (choices.includes(choice)) return choice;
  throw new SimplexOptionError(`${name} must be one of ${choices.join(", ")}, not ${choice}`);
}

function tolerance(name: string, value = 1e-7): number {
  if (value > 0 && value < 1) return value;
  throw new SimplexOptionError(`the ${name} tolerance must be above 0 and below 1, not ${value}`);
}

export function settingsFrom(options: SimplexOptions): Settings {
  return {
    pricing: oneOf("pricing", PRICING_RULES, options.pricing),
    ratioTest: oneOf("ratioTest", RATIO_TESTS, options.ratioTest),
    scaling: options.scaling ?? true,
    perturbation: options.perturbation ?? true,
    primalTolerance: tolerance("primal", options.tolerances?.primal),
    dualTolerance: tolerance("dual", options.tolerances?.dual),
    seed: options.seed ?? 0,
    onIteration: options.onIteration,
  };
}
