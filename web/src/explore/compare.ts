// Pinning runs, and comparing their metrics.

import { html, nothing, type TemplateResult, unsafeCSS } from "lit";
import { define } from "../define.ts";
import type { Player } from "../element/player.ts";
import type { Link } from "../engine/types.ts";
import { icon } from "../icons.ts";
import { formatNumber } from "../numbers.ts";
import { Panel } from "../panel.ts";
import { controls } from "../styles/index.ts";
import { currentRun, labels, MOST_PINS, pinResults, pinsOf, setPins } from "./pins.ts";
import styles from "./results.css?inline";
import { runOf } from "./types.ts";

const MOST_METRICS = 8;

export function pinButtons(lab: Player): TemplateResult {
  const pins = pinsOf(lab);
  const full = pins.length >= MOST_PINS;
  return html`<div class="row">
      <button class="primary" ?disabled=${full} @click=${() => setPins(lab, [...pins, currentRun(lab)])}>Pin this run</button>
      <button ?disabled=${!pins.length} @click=${() => setPins(lab, [])}>Unpin all</button>
    </div>
    ${full ? html`<p class="muted">${MOST_PINS} runs can be pinned at once.</p>` : nothing}`;
}

/** A row for each pinned run and one for the present run, with their metrics side by side. */
export class Comparison extends Panel {
  static override styles = [controls, unsafeCSS(styles)];

  override connectedCallback(): void {
    super.connectedCallback();
    this.lab.addEventListener("pins", () => this.requestUpdate(), { signal: this.listening!.signal });
  }

  protected override onReading(): void {
    this.requestUpdate();
  }

  override render(): TemplateResult {
    const { lab } = this;
    const [pins, results, metrics] = [pinsOf(lab), pinResults(lab), lab.declaration!.metrics.slice(0, MOST_METRICS)];
    const names = labels(lab, [...pins, lab.link]);
    const row = (pin: Link, index: number): TemplateResult => {
      const name = names[index] || "the same as this run";
      const open = (): void => void lab.open({ ...runOf(pin), view: lab.link.view }).catch(() => {});
      return html`<tr>
        <td class="name"><b>Pinned:</b> ${name}</td>
        ${metrics.map((metric) => html`<td>${results[index]?.ended ? formatNumber(results[index].metrics[metric.name]) : "…"}</td>`)}
        <td>
          <div class="row actions">
            <button class="quiet" aria-label="Open ${name}" @click=${open}>Open</button>
            <button class="quiet icon-only" aria-label="Unpin ${name}" @click=${() => setPins(lab, pins.toSpliced(index, 1))}>${icon("close")}</button>
          </div>
        </td>
      </tr>`;
    };
    return html`<div class="scroll" tabindex="0" role="region" aria-label="Pinned runs">
      <table>
        <thead>
          <tr><th scope="col">Run</th>${metrics.map(({ label, unit }) => html`<th scope="col">${unit ? `${label} (${unit})` : label}</th>`)}<td></td></tr>
        </thead>
        <tbody>
          ${pins.map(row)}
          <tr>
            <td class="name"><b>This run${lab.state?.status === "running" ? ", so far" : ""}:</b> ${names.at(-1) || html`<span class="muted">now change a parameter</span>`}</td>
            ${metrics.map((_, index) => html`<td>${formatNumber(lab.state?.metrics[index])}</td>`)}
            <td></td>
          </tr>
        </tbody>
      </table>
    </div>`;
  }
}

define("devs-comparison", Comparison);
