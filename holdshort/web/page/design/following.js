// Following an edit that was made elsewhere: finding a thing again, and keeping what has been typed for it.
import { at, kindOf, thingsOf } from "./outline.js";

export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const isTable = (value) => value?.constructor === Object;

/** A thing of the design `before`, in the design `now`. Where that is in doubt there is none. */
export function twinOf(thing, before, now) {
  const peers = (design) => Object.values(thingsOf(design)).flat().filter(({ what }) => what === thing.what);
  const old = peers(before), fresh = peers(now), inPlace = fresh.find(({ id }) => id === thing.id);
  if (!["block", "condition"].includes(thing.what) || same(before.files[before.file], now.files[now.file])) return inPlace;
  const was = (own) => at(before.files[before.file], own.place), is = (own) => at(now.files[now.file], own.place);
  // Blocks that are alike, such as breaks, are told apart by their neighbours.
  const signs = [
    (value) => value.name, (value) => value, (value, next) => [value, next], (value, _next, previous) => [value, previous],
  ];
  const index = old.findIndex(({ id }) => id === thing.id);
  for (const sign of signs) {
    const of = (things, value) => things.map((_, n) => JSON.stringify(sign(...[n, n + 1, n - 1].map((own) => things[own] && value(things[own])))));
    const then = of(old, was), later = of(fresh, is), once = (all) => all.filter((own) => own === then[index]).length === 1;
    if (then[index] && once(then) && once(later)) return fresh[later.indexOf(then[index])];
  }
  // It was edited itself, or it lies among its likes. Its place will do if nothing else has moved.
  const unmoved = (own, n) => own.id === fresh[n].id && kindOf(was(own)) === kindOf(is(own)) && (n === index || own.label === fresh[n].label);
  return old.length === fresh.length && old.every(unmoved) ? inPlace : undefined;
}

/** Both sides' changes of `base`. Where they clash `mine` holds, and `clash` hears the place and their value. */
export function merged(base, mine, theirs, clash, place = []) {
  if (same(mine, base) || same(mine, theirs)) return theirs;
  if (same(theirs, base)) return mine;
  if (![base ?? {}, mine, theirs].every(isTable)) {
    clash(place, theirs);
    return mine;
  }
  const both = Object.keys({ ...theirs, ...mine }).map((key) => [key, merged(base?.[key], mine[key], theirs[key], clash, [...place, key])]);
  return Object.fromEntries(both.filter(([, value]) => value !== undefined));
}
