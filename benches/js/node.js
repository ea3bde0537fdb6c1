// Times, in Node, each workload that a line of input names.

import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { PEERS } from "./peers.js";
import { init, time } from "./trial.js";

await init({ module_or_path: readFileSync(new URL("../target/pkg/devslab_bg.wasm", import.meta.url)) });
for await (const name of createInterface(process.stdin)) console.log(JSON.stringify(await time(name, PEERS)));
