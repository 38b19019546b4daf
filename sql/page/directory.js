// Lists of owners: those of one kind, and what a search finds of all kinds.
import { hrefOf, hrefTo } from "./address.js";
import { append, button, counted, element, figure, heading, isolated, notice, paged } from "./elements.js";
import { findOwners, kinds, nameWithId } from "./owners.js";
import { ownerSheet } from "./sheet.js";

const MOST_HANDOUTS = 2000;
const FOUND_OF_A_KIND = 12;

/** @type {(kind: Kind, owners: Owner[], size: number) => Content} */
function cards(kind, owners, size) {
    const list = element("ul", { class: "cards" });
    return [list, paged(list, owners, size, (owner) => element("li", {},
        element("a", { href: hrefTo(kind.key, owner.id) },
            element("span", {}, nameWithId(owner)), " ", element("small", {}, owner.note()))))];
}

/** @type {(kind: Kind, owners: Owner[], address: Address) => void} */
function printHandouts(kind, owners, address) {
    const handouts = element("div", { class: "handouts" });
    append(handouts, owners.map((owner) => ownerSheet(kind, owner, address, true)));
    document.querySelector(".handouts")?.remove();
    document.body.append(handouts);
    addEventListener("afterprint", () => handouts.remove(), { once: true });
    print();
}

/** @type {(kind: Kind, address: Address) => Content} */
export function directory(kind, address) {
    const owners = findOwners(kind, address.find);
    const all = figure(kind.owners.size);
    return [
        heading(kind.many, address.find ? `${figure(owners.length)} of ${all} match` : `${all} in all`),
        owners.length && element("div", { class: "controls" }, owners.length > MOST_HANDOUTS
            ? element("p", {}, `To print a page for each, search for at most ${figure(MOST_HANDOUTS)}.`)
            : button({ id: "handouts" }, () => printHandouts(kind, owners, address), `Print a page for each (${figure(owners.length)})`)),
        owners.length ? cards(kind, owners, 60) : notice("Nothing matches.")];
}

/** @type {(address: Address) => Content} */
export function searchResults({ id: find }) {
    const found = [...kinds.values()].map((kind) => ({ kind, owners: findOwners(kind, find) })).filter(({ owners }) => owners.length);
    return [
        heading(["Search for \u201c", isolated(find), "\u201d"],
            counted(found.reduce((sum, { owners }) => sum + owners.length, 0), "result")),
        found.map(({ kind, owners }) => [
            element("h3", {}, kind.many), cards(kind, owners.slice(0, FOUND_OF_A_KIND), FOUND_OF_A_KIND),
            element("p", { class: "further" },
                owners.length > FOUND_OF_A_KIND &&
                    element("a", { href: hrefOf({ view: kind.key, id: "", find }) }, `List all ${figure(owners.length)}`),
                kind.key === "course" && owners.length > 1 &&
                    element("a", { href: hrefOf({ view: "together", id: find }) }, "Show them in one timetable"))]),
        !found.length && notice("Nothing matches. Try a part of a name or an id.")];
}
