// Playing a lab and changing it.

import { expect, test } from "./support/fixtures.ts";
import { devslab, runNatively } from "./support/programs.ts";

test("play, pause, reset and speed move the clock", async ({ open, page }) => {
  const lab = await open("#/lab/cherry-bomb?fuse=10&view.speed=0.1");
  await lab.passes(0);
  await lab.button("Pause").click();
  const paused = (await lab.summary()).time;
  await page.waitForTimeout(200);
  expect(await lab.time()).toBe(paused);
  await lab.button("Reset").click();
  await expect.poll(() => lab.time()).toBe(0);
  await lab.element.getByLabel("Speed").selectOption("max");
  await page.keyboard.press("Tab");
  await lab.button("Play").click();
  await expect.poll(() => lab.time()).toBe(10);
  await expect(lab.button("Play")).toBeVisible();
});

test("a hidden tab pauses", async ({ open, page }) => {
  const lab = await open("#/lab/tank");
  await lab.passes(0);
  const hide = (value: boolean): Promise<unknown> => page.evaluate((hidden) => Object.defineProperty(document, "hidden", { value: hidden, configurable: true }), value);
  await hide(true);
  const { time } = await lab.summary();
  await page.waitForTimeout(400);
  expect(await lab.time()).toBe(time);
  await hide(false);
  await lab.passes(time);
});

test("a field takes a decimal comma, and its effect shows at once", async ({ open }) => {
  const lab = await open("#/lab/cherry-bomb");
  await lab.finish();
  await lab.type("drop_height", "0,5");
  const native = await runNatively("cherry-bomb", "--set", "drop_height=0.5");
  await expect.poll(async () => (await lab.summary()).digest).toBe(native.digest);
  await expect(lab.field("drop_height").getByRole("textbox")).toHaveValue("0.5");
});

test("a value out of range is refused beside its field, in the command line's words", async ({ open }) => {
  const lab = await open("#/lab/cherry-bomb");
  const before = await lab.finish();
  await lab.type("restitution", "7");
  const refusal = lab.field("restitution").getByRole("alert");
  await expect(refusal).toContainText("7");
  expect((await devslab("run", "cherry-bomb", "--set", "restitution=7")).stderr).toContain(await refusal.innerText());
  expect((await lab.summary()).digest).toBe(before.digest);
  await lab.type("restitution", "0.5");
  await expect(refusal).toBeHidden();
});

test("a dragged slider shows the whole run, and letting go returns to the moment", async ({ open, page }) => {
  const lab = await open("#/lab/cherry-bomb?at=0.25");
  const slider = lab.field("gravity").getByRole("slider");
  await slider.hover({ position: { x: 100, y: 10 } });
  await page.mouse.down();
  await slider.hover({ position: { x: 160, y: 10 } });
  await expect.poll(() => lab.time()).toBe(2);
  await page.mouse.up();
  await expect.poll(() => lab.time()).toBe(0.25);
  await expect(page).toHaveURL(/gravity=/);
});

test("the timeline's thumb follows the pointer, and then the run", async ({ open, page }) => {
  const lab = await open("#/lab/cherry-bomb?until=1&at=0.25");
  const track = (await lab.element.getByRole("slider", { name: "Timeline" }).boundingBox())!;
  const thumb = async () => {
    const { x, width } = (await lab.element.locator("devs-timeline .thumb").boundingBox())!;
    return (x - track.x) / (track.width - width);
  };
  await page.mouse.move(track.x + 5, track.y + track.height / 2);
  await page.mouse.down();
  await page.mouse.move(track.x + track.width / 2, track.y + track.height / 2);
  await expect.poll(thumb).toBeCloseTo(0.5, 1);
  await page.mouse.up();
  await expect.poll(() => lab.time()).toBeCloseTo(0.5, 1);
  await lab.button("Play").click();
  await expect.poll(thumb).toBeCloseTo(1, 2);
});

test("the timeline scrubs back, and the run goes on from there with other inputs", async ({ open }) => {
  const lab = await open("#/lab/cherry-bomb");
  const names = async (): Promise<string[]> => (await lab.finish()).events.map(({ name }) => name);
  expect(await names()).toContain("explode");
  await lab.element.getByRole("slider", { name: "Timeline" }).fill("1");
  await expect.poll(() => lab.time()).toBe(1);
  await lab.button("Douse the fuse").click();
  expect(await names()).not.toContain("explode");
  expect((await lab.summary()).events).toContainEqual({ time: 1, name: "douse" });
});

test("stepping goes one event forwards and one back", async ({ open, page }) => {
  const lab = await open("#/lab/quantized-integrator?at=0.05");
  const step = async (key: string, to: number): Promise<void> => {
    await page.keyboard.press(key);
    await expect.poll(() => lab.time()).toBeCloseTo(to, 5);
  };
  await step(".", 0.111111);
  const { digest } = await lab.summary();
  await lab.button("One event forwards").click();
  await expect.poll(async () => (await lab.summary()).digest).not.toBe(digest);
  await lab.button("One event back").click();
  await expect.poll(async () => (await lab.summary()).digest).toBe(digest);
});

test("a click on a scene is an input", async ({ open, page }) => {
  const lab = await open("#/lab/life?at=0");
  const { digest } = await lab.summary();
  await lab.element.locator("devs-scene canvas").first().click();
  await expect(page).toHaveURL(/inputs=/);
  const painted = await lab.finish();
  expect(painted.digest).not.toBe(digest);
  expect((await runNatively(page.url())).digest).toBe(painted.digest);
});

test("a benchmark shows its speed, once there is enough to time", async ({ open }) => {
  const lab = await open("#/lab/devstone?width=3&depth=3");
  await lab.finish();
  await expect(lab.element.locator("devs-results")).toContainText("Too few");
  await lab.button("HI 200 × 200").click();
  await lab.finish();
  await expect(lab.element.locator("devs-results")).toContainText(/\d million/);
});

test("a click on a generator trips it", async ({ open }) => {
  const lab = await open("#/lab/power-grid?bus=none&until=0.2&at=0");
  const canvas = lab.element.locator("devs-scene canvas").first();
  const { width, height } = (await canvas.boundingBox())!;
  // The map is 212 by 112 and fills the top 85%. Bus 69 is 16 right of its middle, and 1 above.
  const scale = Math.min(width / 212, (0.85 * height) / 112);
  await canvas.click({ position: { x: width / 2 + 16 * scale, y: 0.425 * height - scale } });
  await expect.poll(async () => (await lab.summary()).events.length).toBe(1);
  const native = await runNatively("power-grid", "--set", "bus=none", "--until", "0.2", "--input", "0:trip=69");
  expect((await lab.finish()).digest).toBe(native.digest);
});

test("an illegitimate model is stopped and explained", async ({ open }) => {
  const lab = await open("#/lab/legitimacy");
  const { message } = await lab.finish();
  await expect(lab.element.getByRole("alert")).toContainText(message!);
});
