import fc from "fast-check";
import { expect, test } from "vitest";
import { BASIC } from "../../../src/lp/model.ts";
import { Simplex } from "../../../src/lp/simplex/simplex.ts";
import { type Dense, dice, dot, expectProved, inOtherUnits, randomProgram, sparse, toModel } from "./programs.ts";

const RUNS = Number(process.env.SIMPLEX_RUNS ?? 300);

type Change = (program: Dense, simplex: Simplex, rolls: ReturnType<typeof dice>) => void;

/** Each makes the same change to the dense program and to the solver. */
const CHANGES: Record<string, Change> = {
  columnBounds(program, simplex, { whole, rangeAround }) {
    if (program.cost.length === 0) return;
    const column = whole(0, program.cost.length - 1);
    program.columns[column] = rangeAround(whole(-2, 2));
    simplex.setColumnBounds(column, ...program.columns[column]);
  },
  rowBounds(program, simplex, { whole, rangeAround }) {
    if (program.rows.length === 0) return;
    const row = whole(0, program.rows.length - 1);
    program.rows[row] = rangeAround(whole(-2, 2));
    simplex.setRowBounds(row, ...program.rows[row]);
  },
  costs(program, simplex, { vector }) {
    program.cost = vector(program.cost.length, 0.7);
    simplex.setCosts(program.cost);
  },
  addRows(program, simplex, { vector, rangeAround }) {
    const rows = [vector(program.cost.length, 0.4), vector(program.cost.length, 0.4)];
    const [first, second] = [rangeAround(0), rangeAround(1)];
    program.matrix.push(...rows);
    program.rows.push(first, second);
    simplex.addRows(sparse(rows), [first[0], second[0]], [first[1], second[1]]);
  },
  removeRows(program, simplex, { random }) {
    const removed = [...program.rows.keys()].filter(() => random() < 0.3);
    program.matrix = program.matrix.filter((_, row) => !removed.includes(row));
    program.rows = program.rows.filter((_, row) => !removed.includes(row));
    simplex.removeRows(removed);
  },
  addColumn(program, simplex, { vector, whole, rangeAround }) {
    const entries = vector(program.rows.length, 0.4);
    const [cost, range] = [whole(-3, 3), rangeAround(0)];
    for (const [row, entry] of entries.entries()) program.matrix[row].push(entry);
    program.cost.push(cost);
    program.columns.push(range);
    simplex.addColumns(sparse([entries]), [cost], [range[0]], [range[1]]);
  },
  arbitraryBasis(program, simplex, { whole }) {
    const statuses = (length: number) => Uint8Array.from({ length: length + whole(0, 1) }, () => whole(0, 3));
    simplex.setBasis({ columnStatus: statuses(program.cost.length), rowStatus: statuses(program.rows.length >> 1) });
  },
  interruptedSolve(_, simplex) {
    simplex.solve({ iterationLimit: 1 });
  },
  trialSolves(program, simplex, rolls) {
    simplex.save();
    for (let trial = 0; trial < 3; trial++) {
      const copy = structuredClone(program);
      CHANGES.columnBounds(copy, simplex, rolls);
      CHANGES.rowBounds(copy, simplex, rolls);
      if (rolls.random() < 0.2) CHANGES.arbitraryBasis(copy, simplex, rolls);
      expectProved(toModel(copy), simplex, simplex.solve());
      simplex.restore();
    }
  },
};

test("after any changes a warm solve agrees with a cold one", () => {
  const changes = fc.array(fc.tuple(fc.constantFrom(...Object.keys(CHANGES)), fc.boolean()), { maxLength: 12 });
  let repairs = 0;
  fc.assert(
    fc.property(fc.noBias(fc.nat()), changes, fc.boolean(), (seed, steps, scaling) => {
      const program = randomProgram(seed, 20);
      const warm = new Simplex(toModel(program), { scaling });
      const rolls = dice(seed + 1);
      for (const [name, solveNow] of steps) {
        CHANGES[name](program, warm, rolls);
        if (!solveNow) continue;
        const model = toModel(program);
        const cold = new Simplex(model);
        const status = warm.solve({ isRough: seed % 2 === 0 });
        expectProved(model, warm, status);
        expect(status).toBe(cold.solve());
        if (status === "optimal") expect(warm.objective).toBeCloseTo(cold.objective, 6);
      }
      repairs += warm.stats.repairs;
    }),
    { seed: 4, numRuns: RUNS },
  );
  expect(repairs).toBeGreaterThan(20);
});

test("a long run of rough solves, each after a change of bounds, stays with the cold answers", () => {
  let optimal = 0;
  for (let seed = 0; seed < 15; seed++) {
    const program = randomProgram(seed, 20);
    const warm = new Simplex(toModel(program));
    const rolls = dice(seed + 1);
    for (let step = 0; step < 60 && program.cost.length > 0; step++) {
      const column = rolls.whole(0, program.cost.length - 1);
      program.columns[column] = step % 7 === 0 ? [-1e9, 1e9] : [rolls.whole(-9, -2), rolls.whole(2, 9)];
      warm.setColumnBounds(column, ...program.columns[column]);
      const cold = new Simplex(toModel(program));
      const status = warm.solve({ isRough: true });
      expect(status, `seed ${seed}`).toBe(cold.solve());
      if (status !== "optimal") continue;
      optimal++;
      expect(Math.abs(warm.objective - cold.objective)).toBeLessThan(1e-9 * (10 + Math.abs(cold.objective)));
    }
  }
  expect(optimal).toBeGreaterThan(200);
});

function forOptimalPrograms(check: (program: Dense, simplex: Simplex) => void): void {
  let optimal = 0;
  for (let seed = 0; seed < 100; seed++) {
    const program = inOtherUnits(randomProgram(seed, 20), seed, 1);
    const simplex = new Simplex(toModel(program));
    if (simplex.solve() !== "optimal" || simplex.rowCount === 0) continue;
    optimal++;
    check(program, simplex);
  }
  expect(optimal).toBeGreaterThan(20);
}

test("an optimal basis needs no pivot in another solver, nor after its slack rows go", () => {
  forOptimalPrograms((program, simplex) => {
    const basis = simplex.getBasis();
    const other = new Simplex(toModel(program), { scaling: false });
    other.setBasis(basis);
    expect([other.solve(), other.iterations]).toEqual(["optimal", 0]);
    other.removeRows([...basis.rowStatus.keys()].filter((row) => basis.rowStatus[row] === BASIC));
    expect([other.solve(), other.iterations]).toEqual(["optimal", 0]);
    expect(other.objective).toBeCloseTo(simplex.objective, 7);
  });
});

test("restore brings back the bounds and the solution, ready to use", () => {
  forOptimalPrograms((program, simplex) => {
    simplex.save();
    const values = simplex.values.slice();
    for (let column = 0; column < values.length; column++) {
      simplex.setColumnBounds(column, values[column] + 1, Infinity);
      simplex.solve({ iterationLimit: 3 });
      simplex.restore();
      expect(simplex.values).toEqual(values);
    }
    expectProved(toModel(program), simplex, "optimal");
    const before = simplex.iterations;
    expect([simplex.solve(), simplex.iterations]).toEqual(["optimal", before]);
    simplex.setCosts(program.cost);
    expect(() => simplex.restore()).toThrow(/needs a save/);
  });
});

test("the rows and columns of the inverse invert the basis, in the caller's units", () => {
  forOptimalPrograms(({ matrix, cost }, simplex) => {
    const basisColumns = matrix.map((_, position) => {
      const variable = simplex.basicVariable(position);
      return matrix.map((entries, row) => entries[variable] ?? (variable === cost.length + row ? -1 : 0));
    });
    for (const position of matrix.keys()) {
      const inverseRow = simplex.basisInverseRow(position).slice();
      for (const [other, column] of basisColumns.entries()) {
        expect(dot(inverseRow, column)).toBeCloseTo(+(other === position), 8);
      }
      expect(simplex.basisInverseColumn(0)[position]).toBeCloseTo(inverseRow[0], 8);
    }
  });
});
