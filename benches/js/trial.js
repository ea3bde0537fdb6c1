// One timed run of a workload.

import { Trial } from "../target/pkg/devslab.js";

export { default as init } from "../target/pkg/devslab.js";

/** @typedef {{run: () => number | Promise<number>, free?: () => void}} Prepared */

/**
 * The time in seconds, and the result, of one of the peers or else of our workload of that name.
 * @param {string} name
 * @param {Record<string, () => Prepared>} [peers]
 * @returns {Promise<[number, number]>}
 */
export async function time(name, peers = {}) {
  const trial = peers[name]?.() ?? new Trial(name);
  const started = performance.now();
  const check = await trial.run();
  const seconds = (performance.now() - started) / 1000;
  trial.free?.();
  return [seconds, check];
}
