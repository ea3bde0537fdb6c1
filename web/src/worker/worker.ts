// The worker's entry: it starts the engine and passes requests to the runner.

import { instantiate } from "../engine/instantiate.ts";
import type { EngineKind } from "../engine/types.ts";
import type { Font } from "../fonts.ts";
import type { Reply, Request } from "./protocol.ts";
import { type Frame, Runner } from "./runner.ts";

let runner: Runner;

// The engine's panic hook logs the reason; the trap that follows says only "unreachable".
let panic = "";
const logError = console.error;
console.error = (...parts: unknown[]): void => {
  panic = String(parts[0]).split("\n\nStack:")[0];
  logError(...parts);
};

/** Takes a lock for as long as this worker lives, and gives its name. */
function holdLock(): Promise<string | undefined> {
  return new Promise<string>((resolve, reject) => {
    const name = `devslab ${crypto.randomUUID()}`;
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(reject);
    // Plain http and sandboxed frames have no locks; the page then relies on its watchdog.
  }).catch(() => undefined);
}

async function start(module: WebAssembly.Module, kind: EngineKind, font: Font): Promise<string | undefined> {
  const face = new FontFace(font.family, font.source, font.descriptors);
  (self as unknown as { fonts?: FontFaceSet }).fonts?.add(face);
  // A canvas keeps the fallback font that it first found, so wait, though not for a slow network.
  const loaded = Promise.race([face.load().catch(() => {}), new Promise((resolve) => setTimeout(resolve, 500))]);
  runner = new Runner(await instantiate(module, kind));
  await loaded;
  return holdLock();
}

function failure(error: unknown): Reply {
  const fatal = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
  if (fatal) return { crash: panic || error.message };
  if (error instanceof Error) return { problem: { message: error.message } };
  return { problem: typeof error === "object" ? (error as { message: string }) : { message: String(error) } };
}

let queue = Promise.resolve();

addEventListener("message", ({ data: { method, args } }: MessageEvent<Request>) => {
  queue = queue.then(async () => {
    try {
      const value = await Reflect.apply(method === "start" ? start : runner[method as keyof Runner], runner, args);
      const transfer = method === "frame" ? (value as Frame).drawings.flatMap((drawing) => drawing?.bitmap ?? []) : [];
      postMessage({ value }, { transfer });
    } catch (error) {
      postMessage(failure(error));
    }
  });
});
