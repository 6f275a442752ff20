const sampleMs = 500;
const mostSamples = 600;
const mostSummaries = 8192;

/** @param {number} value @param {Swing} [earlier] @returns {Swing} */
const swing = (value, earlier) => (earlier && Number.isNaN(value) ? { ...earlier, last: value } : {
  low: earlier && earlier.low < value ? earlier.low : value,
  high: earlier && earlier.high > value ? earlier.high : value,
  last: value,
});

/** A tree's figures over the last minutes. */
export class Figures {
  /** @type {{ revision: number, summary: Api.Summary }[]} */ #summaries = [];

  /** @param {Sample[]} samples For the charts. Each keeps its extremes, so the briefest outage shows. */
  constructor(samples = []) {
    this.samples = samples;
  }

  /** @param {number} revision @param {Api.Summary} summary @param {number} objective */
  record(revision, summary, objective) {
    if (this.#summaries.push({ revision, summary }) > mostSummaries) this.#summaries.splice(0, mostSummaries / 2);

    const [now, last] = [Date.now(), this.samples.at(-1)];
    const open = last && now - last.time < sampleMs ? this.samples.pop() : undefined;
    this.samples.push({
      time: open?.time ?? now,
      objective: swing(objective, open?.objective),
      waiting: swing(summary.unattached, open?.waiting),
    });
    if (this.samples.length > mostSamples) this.samples.shift();
  }

  /** None for a revision from before those that are kept. @param {number} revision */
  at = (revision) => this.#summaries.findLast((kept) => kept.revision <= revision)?.summary;
}
