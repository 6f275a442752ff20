import { figure } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { listOf, targetList } from "./lists.js";
import { answered, linkTo, nodeLink, panel } from "./parts.js";

/** @param {Sharing} sharing */
function exposureOf({ feeds, avoidable, onlyTags }) {
  if (feeds.length < 2) return h("span.error", {}, feeds.length > 0 ? ` is fed only by ${feeds[0]}.` : " has no feed.");
  if (onlyTags) return " has two separate paths, whose links share tags:";
  return avoidable
    ? h("span.why", {}, " shares more than it must, until the pair is mended or has the bandwidth:")
    : " has no way round these, so both paths pass them:";
}

/** Whom a pair protects. @param {Place} place @param {TreeReport} tree @param {Answer<PairReport>} answer */
export const pairPanel = (place, { pair }, answer) => pair && panel("pair", "Live-live pair", "",
  h("p", {}, linkTo(place, { tree: pair.second }, pair.second), ` is the ${pair.kind} of `,
    linkTo(place, { tree: pair.first }, pair.first),
    `: it feeds the same receivers by other paths. The map has ${pair.partner} beneath this tree.`),
  answered(answer, ({ receivers, safe, exposed }) => [
    h("p", {}, h("strong", {}, `${figure(safe)} of ${figure(receivers)}`),
      " receivers have two paths that share no node or link."),
    listOf("ul.standings", exposed, (sharing) =>
      [h("p", {}, nodeLink(place, sharing.receiver), exposureOf(sharing)), targetList(place, sharing.shared)]),
  ]));
