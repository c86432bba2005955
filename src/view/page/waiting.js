// Who never gets a turn at the end of a counterexample.

import { blockOf, consumersOf, data, enabledIn, fireIn } from "./net.js";
import { markingAfter, transitionAt } from "./net.js";

/** @param {number} transition */
const isBlocking = (transition) => transitionAt(transition).blocking;

/** @type {(run: Run) => Waiting} */
export function waitingIn({ kind, prefix, cycle }) {
  if (kind === "prefix") return { components: new Map(), transitions: [] };
  const marking = markingAfter(prefix);
  const frozen = new Set(marking);
  const passedOver = new Set(enabledIn(marking));
  for (const step of cycle) {
    transitionAt(step).pre.forEach((place) => frozen.delete(place));
    fireIn(marking, step);
    enabledIn(marking).forEach((transition) => passedOver.add(transition));
  }
  cycle.forEach((step) => passedOver.delete(step));

  /** @type {Waiting["components"]} */
  const components = new Map();
  for (const place of frozen) {
    const { unit, side } = data.blocks[blockOf[place]];
    const wishes = consumersOf(place);
    // A variable that nobody writes is not stuck, and nor is a process that has ended.
    if (unit === null || side === "middle" || wishes.length === 0) continue;
    const chances = wishes.filter((wish) => passedOver.has(wish));
    const how = chances.length > 0 && chances.every(isBlocking) ? "waits" : "stuck";
    components.set(blockOf[place], { place, how });
  }

  /** @param {number} transition */
  const urgency = (transition) => {
    const { blocking, pre } = transitionAt(transition);
    return blocking ? 0 : 1 + Number(pre.some((place) => frozen.has(place)));
  };
  return { components, transitions: [...passedOver].sort((a, b) => urgency(b) - urgency(a)) };
}
