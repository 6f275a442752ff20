import { eventsKey, eventsShown } from "../shared/paging.js";
import { placeOfRevision } from "../shared/place.js";
import { moment } from "../shared/words.js";
import { addressOf } from "../ui/address.js";
import { h } from "../ui/dom.js";
import { effectList } from "./effects.js";
import { listOf, turner } from "./lists.js";
import { answered, linkTo } from "./parts.js";

/** @param {Stamp} stamp */
const stampOf = ({ time, author }) => [time && moment(time), author && `by ${author}`].filter(Boolean).join(" ");

/** @param {Place} place @param {Entry} entry */
const entryOf = (place, entry) => h(`li.${entry.tone}`, { key: entry.revision },
  h("a", {
    href: addressOf({ ...place, ...placeOfRevision(entry.revision) }),
    "aria-current": place.revision === String(entry.revision) && "true",
  },
  h("span", {}, entry.text),
  entry.effects.map(({ tree, text }) => h("span.effect", {}, `${tree}: ${text}`)),
  h("small", {}, h("span", {}, stampOf(entry)), " ", h("span", { title: "Revision" }, `#${entry.revision}`))));

/** @param {PageReport} report */
export function eventsPanel({ place, revision, log: { entries, through, oldest, isReading, error } }) {
  const [latest, next] = [Number(revision), through - eventsShown];
  const later = through + eventsShown < latest ? through + eventsShown : undefined;
  return [
    h("h2", {}, through < latest ? "Earlier events" : "Latest events"),
    (next >= oldest || through < latest) && h("div.pager", {},
      turner(eventsKey, "Latest", undefined, through === latest), turner(eventsKey, "Later", later, through === latest),
      turner(eventsKey, "Earlier", next, next < oldest)),
    h("ol", {}, entries.map((entry) => entryOf(place, entry))),
    error ? h("p.error", {}, `The log cannot be read. ${error}`)
    : isReading ? h("p.note", {}, "Reading the log…")
    : latest === 0 ? h("p.note", {}, "They appear here as they happen.")
    : next < oldest && oldest > 1 && h("p.note", {}, `The daemon keeps nothing before revision ${oldest}.`),
  ];
}

/** All that the chosen revision did. @param {PageReport} report */
export const revisionDetails = ({ place, chosenRevision }) => answered(chosenRevision, (revision) => [
  h("p.note", {}, stampOf(revision), revision.time && !revision.author && ". No named token made it."),
  listOf("ul", revision.lines, ({ text, place: own }) => (own ? linkTo(place, own, text) : text)),
  revision.effects.count === 0 && !revision.isLoad && h("p.note", {}, "No tree changed."),
  effectList(place, revision.effects, "did"),
]);
