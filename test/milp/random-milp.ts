import { checkPoint } from "../../src/lp/check.ts";
import { randomStream } from "../../src/lp/shuffle.ts";
import { solveLp } from "../../src/lp/solve-lp.ts";
import { ModelBuilder } from "../../src/solve/builder/builder.ts";

/** Rows over binaries and small integers. Most are drawn around a planted point, so most models are feasible. */
function integerModel(builder, whole) {
  const variables = Array.from({ length: whole(4, 9) }, (_, k) => {
    const lower = k < 2 ? whole(-2, 0) : 0;
    const upper = k < 2 ? lower + whole(1, 4) : 1;
    return { handle: builder.addVariable(`x${k}`, { lower, upper, type: "integer" }), at: whole(lower, upper) };
  });
  for (let row = 0, rows = whole(2, 6); row < rows; row++) {
    const isPacking = whole(0, 3) === 0;
    const scale = whole(0, 4) === 0 ? 0.1 : 1;
    const used = variables.filter(() => whole(0, 3) > 0);
    const weights = used.map(() => (isPacking ? 1 : scale * whole(-6, 20)));
    const activity = used.reduce((sum, { at }, k) => sum + at * weights[k], 0);
    const terms = used.map(({ handle }, k) => [handle, weights[k]]);
    const room = isPacking ? whole(0, 1) : scale * whole(-1, 9);
    const sides = [
      { upper: activity + room },
      { lower: activity - room },
      { lower: activity - 2, upper: activity + 3 },
    ];
    builder.addRow(`r${row}`, terms, whole(0, 7) === 0 ? { equal: activity } : sides[whole(0, 4) % 3]);
  }
  return variables.map(({ handle }) => [handle, whole(-20, 20) / 2]);
}

/** Fixed-charge flows in a small network, with a free column and a costly way to leave demand unmet. */
function networkModel(builder, whole) {
  const balances = Array.from({ length: whole(2, 3) }, () => []);
  const objective = [];
  for (let arc = 0, arcs = whole(3, 5); arc < arcs; arc++) {
    const flow = builder.addVariable(`flow${arc}`, { lower: 0, upper: whole(0, 1) ? Infinity : whole(5, 20) });
    const open = builder.addVariable(`open${arc}`, { lower: 0, upper: arc === 0 ? 2 : 1, type: "integer" });
    const capacity = [
      [flow, 1],
      [open, -whole(6, 30) / 2],
    ];
    builder.addRow(`capacity${arc}`, capacity, { upper: 0 });
    const [head, tail] = [whole(0, balances.length - 1), whole(-2, balances.length - 1)];
    balances[head].push([flow, 1]);
    if (tail >= 0 && tail !== head) balances[tail].push([flow, -1]);
    objective.push([flow, whole(0, 6) / 3], [open, whole(3, 30)]);
  }
  balances.forEach((terms, node) => {
    const unmet = builder.addVariable(`unmet${node}`, { lower: node === 0 ? -Infinity : 0, upper: whole(2, 30) });
    if (node === 0) builder.addRow("floor", [[unmet, 2]], { lower: 0 });
    objective.push([unmet, whole(5, 15)]);
    builder.addRow(
      `balance${node}`,
      [...terms, [unmet, 1]],
      whole(0, 2) ? { equal: whole(1, 9) } : { lower: whole(1, 9) },
    );
  });
  return objective;
}

/** A fixed-charge network with one source, arcs both ways, capacities that may bind, and flows that may not be zero. */
export function fixedChargeNetwork(seed) {
  const whole = wholeNumbers(seed);
  const builder = new ModelBuilder();
  const balances = Array.from({ length: 4 }, () => []);
  const objective = [];
  for (let arc = 0; arc < 9; arc++) {
    const [tail, head] = arc < 4 ? [whole(-1, arc - 1), arc] : [whole(-1, 3), whole(0, 3)];
    if (tail === head) continue;
    const lower = whole(0, 7) === 0 ? -1 : 0;
    const flow = builder.addVariable(`flow${arc}`, { lower });
    balances[head].push([flow, 1]);
    balances[tail]?.push([flow, whole(0, 5) === 0 ? -2 : -1]);
    objective.push([flow, whole(0, 2)]);
    if (whole(0, 4) === 0) continue;
    const open = builder.addVariable(`open${arc}`, { type: "binary" });
    const [size, isReversed] = [whole(0, 2) ? 50 : whole(3, 12), whole(0, 4) === 0];
    const terms = [
      [flow, 1],
      [open, isReversed ? size : -size],
    ];
    builder.addRow(`capacity${arc}`, terms, { upper: lower + (isReversed ? size : 0) });
    objective.push([open, (isReversed ? -1 : 1) * whole(10, 60)]);
  }
  balances.forEach((terms, node) => {
    builder.addRow(`balance${node}`, terms, whole(0, 3) ? { equal: whole(-1, 6) } : { lower: whole(0, 6) });
  });
  return builder.minimize(objective).build();
}

/** Two commodities on a ring of four nodes. Each link carries both, either way, in modules of two sizes. */
export function sharedRing(seed) {
  const whole = wholeNumbers(seed);
  const builder = new ModelBuilder();
  const balances = [0, 1].map(() => Array.from({ length: 4 }, () => []));
  const objective = [];
  for (let link = 0; link < 4; link++) {
    const modules = [10, 25].map((size) => {
      const count = builder.addVariable(`module${link}_${size}`, { upper: 4, type: "integer" });
      objective.push([count, whole(size, size + 6) + 10]);
      return [count, -size];
    });
    const flows = balances.flatMap((nodes, commodity) =>
      [1, -1].map((way) => {
        const flow = builder.addVariable(`flow${link}_${commodity}_${way + 1}`);
        nodes[link].push([flow, -way]);
        nodes[(link + 1) % 4].push([flow, way]);
        return [flow, 1 + commodity];
      }),
    );
    builder.addRow(`capacity${link}`, [...flows, ...modules], { upper: 0 });
  }
  balances.forEach((nodes, commodity) => {
    const demands = nodes.map((_, node) => (node === commodity ? 0 : whole(1, 8)));
    demands[commodity] = -demands.reduce((sum, demand) => sum + demand);
    for (const [node, terms] of nodes.entries())
      builder.addRow(`balance${commodity}_${node}`, terms, { equal: demands[node] });
  });
  return builder.minimize(objective).build();
}

export function wholeNumbers(seed) {
  const random = randomStream(seed);
  return (least, most) => least + Math.floor(random() * (most - least + 1));
}

export function randomMilp(seed) {
  const whole = wholeNumbers(seed);
  const builder = new ModelBuilder();
  const objective = (whole(0, 2) > 0 ? integerModel : networkModel)(builder, whole);
  const sign = whole(0, 2) > 0 ? 1 : -1;
  builder[sign > 0 ? "minimize" : "maximize"](objective.map(([variable, cost]) => [variable, sign * cost]));
  return { ...builder.build(), offset: whole(-3, 3) / 4 };
}

/** The best point for every choice of the integers that has one, the best of all first. */
export function enumerate(model) {
  const isPure = model.integer.every(Boolean);
  const columnLower = model.columnLower.slice();
  const columnUpper = model.columnUpper.slice();
  const found = [];
  const visit = (column) => {
    if (column === columnLower.length) {
      const result = isPure
        ? checkPoint(model, columnLower)
        : solveLp({ ...model, columnLower, columnUpper }, { presolve: false });
      if (result.status === "optimal" || result.violation <= 1e-9) {
        found.push({ objective: result.objective, values: result.values ?? columnLower.slice() });
      }
    } else if (!model.integer[column]) visit(column + 1);
    else {
      for (let value = model.columnLower[column]; value <= model.columnUpper[column]; value++) {
        columnLower[column] = columnUpper[column] = value;
        visit(column + 1);
      }
    }
  };
  visit(0);
  return found.sort((a, b) => (model.sense === "maximize" ? -1 : 1) * (a.objective - b.objective));
}

/** A knapsack with several rows and correlated profits, which needs a real search. */
export function knapsacks(seed, items, rows) {
  const whole = wholeNumbers(seed);
  const builder = new ModelBuilder();
  const variables = Array.from({ length: items }, (_, k) => builder.addVariable(`x${k}`, { type: "binary" }));
  const profits = variables.map(() => whole(0, 50));
  for (let row = 0; row < rows; row++) {
    const terms = variables.map((variable) => [variable, whole(1, 100)]);
    for (let k = 0; k < items; k++) profits[k] += Math.round(terms[k][1] / rows);
    builder.addRow(`r${row}`, terms, { upper: 20 * items });
  }
  builder.maximize(variables.map((variable, k) => [variable, profits[k]]));
  return builder.build();
}
