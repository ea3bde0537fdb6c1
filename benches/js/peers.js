// The hold model and the M/M/1 queue of src/workloads/discrete.rs, in two JavaScript libraries.

import * as simscript from "simscript";

// The package of simjs exports itself only to a browser's window.
globalThis.window = {};
await import("simjs");
const simjs = globalThis.window.Sim;
delete globalThis.window;

const EVENTS = 1e6;
/** simscript is so much slower that it gets this share of the work, and its time is scaled up. */
const SHARE = 1 / 50;
const COMPONENTS = 1000;

/** @typedef {import("./trial.js").Prepared} Prepared */

/** @type {(mean: number) => number} */
const exponential = (mean) => -mean * Math.log(1 - Math.random());
/** @type {<T>(items: T[]) => T} */
const pick = (items) => items[Math.floor(Math.random() * items.length)];
/** @type {<T>(items: T[]) => T[]} */
const fourOf = (items) => Array.from({ length: 4 }, () => pick(items));

/** @returns {Prepared} */
function simjsHold() {
  let messages = 0;
  class Ticker extends simjs.Entity {
    start() {
      this.setTimer(exponential(1)).done(this.fire);
    }
    fire() {
      this.send(1, 0, pick(this.peers));
      this.start();
    }
    onMessage() {
      messages++;
    }
  }
  const sim = new simjs.Sim();
  const tickers = Array.from({ length: COMPONENTS }, () => sim.addEntity(Ticker));
  for (const ticker of tickers) ticker.peers = fourOf(tickers);
  return { run: () => (sim.simulate(EVENTS / COMPONENTS), messages) };
}

/** @returns {Prepared} */
function simjsQueue() {
  const server = new simjs.Facility("server");
  class Arrivals extends simjs.Entity {
    start() {
      this.setTimer(exponential(1)).done(this.arrive);
    }
    arrive() {
      this.useFacility(server, exponential(0.8));
      this.start();
    }
  }
  const sim = new simjs.Sim();
  sim.addEntity(Arrivals);
  return { run: () => (sim.simulate(EVENTS), server.systemStats().durationSeries.count()) };
}

/**
 * @param {number} timeEnd
 * @param {(sim: import("simscript").Simulation) => void} populate
 * @param {() => number} result
 * @returns {Prepared}
 */
function simscriptTrial(timeEnd, populate, result) {
  // It would otherwise pause for an animation frame, which Node does not have.
  const sim = new simscript.Simulation({ timeEnd, yieldInterval: Infinity });
  sim.starting.addEventListener(() => populate(sim));
  const finished = new Promise((resolve) => sim.finished.addEventListener(resolve));
  return { run: () => sim.start().then(() => finished).then(result) };
}

/** @returns {Prepared} */
function simscriptHold() {
  class Ticker extends simscript.Entity {
    received = 0;
    async script() {
      for (;;) {
        await this.delay(exponential(1));
        pick(this.peers).received++;
      }
    }
  }
  const tickers = Array.from({ length: COMPONENTS }, () => new Ticker());
  for (const ticker of tickers) ticker.peers = fourOf(tickers);
  return simscriptTrial(
    (SHARE * EVENTS) / COMPONENTS,
    (sim) => tickers.forEach((ticker) => sim.activate(ticker)),
    () => tickers.reduce((sum, ticker) => sum + ticker.received, 0),
  );
}

/** @returns {Prepared} */
function simscriptQueue() {
  const server = new simscript.Queue("server", 1);
  class Job extends simscript.Entity {
    async script() {
      await this.enterQueue(server);
      await this.delay(exponential(0.8));
      this.leaveQueue(server);
    }
  }
  return simscriptTrial(SHARE * EVENTS, (sim) => sim.generateEntities(Job, new simscript.Exponential(1)), () => server.totalCount);
}

/** @type {Record<string, () => Prepared>} */
export const PEERS = {
  "simjs/hold/1000": simjsHold,
  "simjs/queue": simjsQueue,
  "simscript/hold/1000": simscriptHold,
  "simscript/queue": simscriptQueue,
};
