// V8 lays out `[]` for small integers. Its first fraction or object changes that, and throws away the code compiled for
// the lists before it. These lists have their final layout from the start, as `REAL_ZERO` gives a field.

export function realList(): number[] {
  const list = [0.5];
  list.pop();
  return list;
}

export function objectList<Item extends object>(): Item[] {
  const list = [{} as Item];
  list.pop();
  return list;
}
