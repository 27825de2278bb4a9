import { objectList, realList } from "../../sparse/empty-lists.ts";
import type { LpRow } from "../node/lp-row.ts";
import { SparseSum } from "./sparse-sum.ts";

/** The equation `columns · x - Σ weights[k] * activity(rows[k]) = 0`, which holds whatever the weights. */
export class RowCombination {
  readonly columns: SparseSum;
  readonly rows: LpRow[] = objectList();
  readonly weights: number[] = realList();

  constructor(columnCount: number) {
    this.columns = new SparseSum(columnCount);
  }

  add(row: LpRow, weight: number): void {
    this.columns.addVector(row.index, row.value, weight);
    this.rows.push(row);
    this.weights.push(weight);
  }

  clear(): void {
    this.columns.clear();
    this.rows.length = 0;
    this.weights.length = 0;
  }
}
