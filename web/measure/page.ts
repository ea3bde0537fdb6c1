// Measures the page in Chromium, and prints Markdown. These are figures, not checks: a busy machine spoils them.

import type { DevsLab } from "../src/element/devs-lab.ts";
import { LABS } from "../tests/support/catalogue.ts";
import { firstVisit } from "../tests/support/download.ts";
import { type Lab, test } from "../tests/support/fixtures.ts";

/** How long each lab is watched, in milliseconds: 600 frames, so that the slowest twentieth is more than a handful. */
const WATCH = 10_000;

function quantile(values: number[], share: number): string {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1].toFixed(1);
}

/** Plays for a while, again and again if the run is short, and gives the cells of a row of the table. */
async function watch(lab: Lab): Promise<string> {
  const { work, tasks } = await lab.element.evaluate(async (element: DevsLab, duration) => {
    const { player } = element;
    const seen = { work: [] as number[], tasks: [] as number[] };
    const observer = new PerformanceObserver((list) => seen.tasks.push(...list.getEntries().map((entry) => entry.duration)));
    observer.observe({ type: "longtask" });
    const note = (): void => void (player.playing && !player.seeking && seen.work.push(player.work));
    player.addEventListener("frame", note);
    for (const started = performance.now(); performance.now() - started < duration; await new Promise(requestAnimationFrame)) {
      if (!player.playing) player.play();
    }
    player.removeEventListener("frame", note);
    player.pause();
    observer.disconnect();
    return seen;
  }, WATCH);
  const within = (100 * work.filter((milliseconds) => milliseconds <= 16).length) / work.length;
  return `${work.length} | ${quantile(work, 0.5)} | ${quantile(work, 0.95)} | ${within.toFixed(0)}% | ${tasks.length ? `${tasks.length}, up to ${Math.max(...tasks)} ms` : "none"}`;
}

test("frames and download", async ({ browser, site }) => {
  const heads = ["lab", "first download (KB gzipped)", "frames", "median work (ms)", "95th percentile (ms)", "within 16 ms", "main-thread tasks over 50 ms"];
  const rows = [`| ${heads.join(" | ")} |`, `|${"---|".repeat(heads.length)}`];
  for (const { id } of LABS) {
    const page = await browser.newPage({ serviceWorkers: "block" });
    const { lab, bytes } = await firstVisit(page, site, id);
    rows.push(`| ${id} | ${(bytes / 1000).toFixed(0)} | ${await watch(lab)} |`);
    await page.close();
  }
  console.log(`\n${rows.join("\n")}\n`);
});

test("a ten-minute drive", async ({ open }) => {
  const lab = await open("#/lab/tank?left=0.75&right=0.5&at=0");
  await lab.seek(600);
  const { stats } = await lab.summary();
  console.log(`\nThe tank after ten minutes and ${stats.transitions} transitions:\n| tank | ${await watch(lab)} |`);
  const waits = await lab.element.evaluate(async (element: DevsLab) => {
    const times = [];
    // Multiples of the golden ratio spread evenly over the run, and jump both ways.
    for (let index = 1; index <= 100; index++) {
      const started = performance.now();
      await element.seek(600 * ((index * 0.618034) % 1));
      times.push(performance.now() - started);
    }
    return times;
  });
  console.log(`Scrubbing, until the moment is drawn: median ${quantile(waits, 0.5)} ms, 95th percentile ${quantile(waits, 0.95)} ms, worst ${quantile(waits, 1)} ms.\n`);
});
