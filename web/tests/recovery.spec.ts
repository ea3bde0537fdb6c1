// Losing the worker.

import { expect, test } from "./support/fixtures.ts";
import { runNatively } from "./support/programs.ts";

test("a killed worker is restarted, with the run and its inputs restored", async ({ open, page }) => {
  await page.addInitScript(() => {
    window.Worker = class extends Worker {
      constructor(...args: ConstructorParameters<typeof Worker>) {
        super(...args);
        addEventListener("kill", () => this.terminate(), { once: true });
      }
    };
  });
  const lab = await open("#/lab/cherry-bomb?gravity=3.7&until=4&at=0.5");
  await lab.button("Douse the fuse").click();
  await lab.seek(1.5);
  const before = await lab.summary();
  await page.evaluate(() => dispatchEvent(new Event("kill")));
  await expect(lab.element.getByText("restarted")).toBeVisible();
  expect(await lab.summary()).toMatchObject({ time: 1.5, digest: before.digest });
  expect((await lab.finish()).final).toEqual((await runNatively("cherry-bomb", "--set", "gravity=3.7", "--until", "4", "--input", "0.5:douse")).final);
});

test("after a trap in the engine the page offers to replay", async ({ open, page }) => {
  const lab = await open("#/lab/cherry-bomb?at=1");
  const { digest } = await lab.summary();
  await page.workers()[0].evaluate(() => {
    OffscreenCanvasRenderingContext2D.prototype.fillRect = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await lab.element.locator("canvas").first().hover();
  await expect(lab.element.getByRole("alert")).toContainText("unreachable");
  await lab.button("Replay").click();
  expect((await lab.summary()).digest).toBe(digest);
});
