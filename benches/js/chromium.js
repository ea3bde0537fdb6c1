// Times, in Chromium, each workload that a line of input names.

import { join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "@playwright/test";
import { serve } from "../../web/bin/static-host.js";

// Isolation gives the page a finer clock.
const headers = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };
const host = await serve(join(import.meta.dirname, ".."), { headers });
const browser = await chromium.launch({ executablePath: process.env.DEVSLAB_CHROMIUM, args: ["--disable-gpu"] });
try {
  const page = await browser.newPage();
  await page.goto(`${host.url}js/trial.js`);
  await page.evaluate(async () => {
    const { init } = await import(location.href);
    await init({ module_or_path: new URL("../target/pkg/devslab_bg.wasm", location.href) });
  });
  for await (const name of createInterface(process.stdin)) {
    const timing = await page.evaluate(async (name) => (await import(location.href)).time(name), name);
    console.log(JSON.stringify(timing));
  }
} finally {
  await browser.close();
  await host.close();
}
