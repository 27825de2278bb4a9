import fc from "fast-check";
import { expect, it } from "vitest";
import { NodeQueue } from "../../src/bnb/node-queue.ts";
import { byBound, nodeSelector } from "../../src/bnb/node-selectors.ts";

it("lists the best waiting nodes as sorting all of them would", () => {
  const nodes = fc.array(fc.record({ bound: fc.nat(20), isTaken: fc.boolean() }), { maxLength: 80, size: "max" });
  const property = fc.property(nodes, fc.nat(40), fc.nat(25), (given, count, limit) => {
    const queue = new NodeQueue(nodeSelector("depth-first"));
    const entries = given.map(({ bound }, id) => ({ id, parent: 0, depth: id % 5, bound, estimate: bound, node: id }));
    for (const entry of entries) queue.push(entry);
    for (const entry of entries) if (given[entry.id].isTaken) queue.take(entry);
    const wanted = entries.filter(({ id, bound }) => !given[id].isTaken && bound < limit);
    expect(queue.best(count, limit)).toEqual(wanted.sort(byBound).slice(0, count));
  });
  fc.assert(property, { seed: 1 });
});
