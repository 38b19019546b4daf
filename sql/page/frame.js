// The page around the views: the tabs, the search field, and drawing the view that the address names.
import { adjust, currentAddress, hrefOf } from "./address.js";
import { dialog } from "./details.js";
import { directory, searchResults } from "./directory.js";
import { append, button, element, figure, heading, isolated, notice } from "./elements.js";
import { duties, meetings, run } from "./model.js";
import { findOwners, kinds } from "./owners.js";
import { onlySheet, ownerSheet, sheetOf } from "./sheet.js";
import { phone } from "./timetable.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const pageTitle = document.title;
const searchField = /** @type {HTMLInputElement} */ (element("input", { type: "search", id: "search", autocomplete: "off" }));
const tabs = element("nav", { "aria-label": "Views" });
const announcer = element("p", { class: "unseen", role: "status" });
let shownPlace = "";

/** @type {(what: Content) => Content} */
export const missing = (what) => [heading("Not found"), notice(["This timetable has no ", what, "."])];

/** @type {(kind: Kind, address: Address) => Content} */
function ownerView(kind, address) {
    const owner = kind.owners.get(address.id);
    if (!address.id) return directory(kind, address);
    return owner ? ownerSheet(kind, owner, address) : missing([`${kind.one.toLowerCase()} `, isolated(address.id)]);
}

/** @type {(address: Address) => Content} */
function foundTogether(address) {
    const kind = kinds.get("course");
    const found = kind ? findOwners(kind, address.id) : [];
    return sheetOf(`${kind?.many} with \u201c${address.id}\u201d`, found.flatMap((course) => course.meetings()), address);
}

// One with a label has a tab. The planner's scripts add theirs.
/** @type {Map<string, View>} */
export const views = new Map();
if (run.isWhole) {
    views.set("all", { label: "Overview", draw: (address) => sheetOf("Overview", meetings, address) });
    for (const kind of kinds.values()) views.set(kind.key, { label: kind.many, draw: (address) => ownerView(kind, address) });
    if (duties.length) views.set("duties", { label: "Duties", draw: (address) => sheetOf("Duties", duties, address) });
    views.set("find", { draw: searchResults }).set("together", { draw: foundTogether });
} else views.set("all", { draw: onlySheet });

function shownAddress() {
    const address = currentAddress();
    const view = address.view || main.dataset.view || "";
    return { ...address, view: views.has(view) ? view : "all" };
}

// In a list of one kind, the search field narrows that list.
/** @type {(address: Address) => Kind | undefined} */
const listedKind = ({ view, id }) => (id ? undefined : kinds.get(view));

function search() {
    const address = shownAddress();
    const find = searchField.value.trim();
    if (listedKind(address)) adjust(address, { find });
    else if (address.view === "find") location.replace(find ? hrefOf({ ...address, id: find }) : "#/all");
    else if (find) location.assign(hrefOf({ view: "find", id: find }));
}

/** @type {(address: Address) => void} */
function drawHeader(address) {
    const kind = listedKind(address);
    searchField.ariaLabel = searchField.placeholder = kind ? `Search ${kind.many.toLowerCase()}` : "Search by name or id";
    if (document.activeElement !== searchField) searchField.value = (address.view === "find" ? address.id : address.find) ?? "";
    tabs.replaceChildren();
    append(tabs, [...views].map(([view, { label, count }]) => label &&
        element("a", { href: hrefOf({ view, id: "", week: address.week }), "aria-current": view === address.view && "page" },
            label, count !== undefined && [" ", element("span", {}, figure(count))])));
    const current = tabs.querySelector("[aria-current]");
    if (phone.matches && current instanceof HTMLElement) tabs.scrollLeft = current.offsetLeft - tabs.clientWidth / 3;
}

// A new view takes the focus, so that it is read out. After another setting, the control keeps it.
function draw() {
    const address = shownAddress();
    const focused = document.activeElement?.id ?? "";
    const place = JSON.stringify([address.view, address.id]);
    const view = document.createDocumentFragment();

    dialog.close();
    append(view, views.get(address.view)?.draw(address));
    main.replaceChildren(view);
    drawHeader(address);
    const title = main.querySelector("h2");
    if (run.isWhole) document.title = `${title?.textContent} \u00b7 ${pageTitle}`;
    if (focused === searchField.id) announcer.textContent = title?.nextElementSibling?.textContent ?? "";
    else if (place === shownPlace) document.getElementById(focused)?.focus();
    else if (shownPlace) title?.focus({ preventScroll: true });
    if (shownPlace && place !== shownPlace) scrollTo(0, 0);
    shownPlace = place;
}

function start() {
    const header = /** @type {HTMLElement} */ (document.querySelector("header"));
    main.className = run.problem;
    searchField.oninput = search;
    searchField.onkeydown = ({ key }) => {
        const first = main.querySelector(".cards a");
        if (key !== "Enter" || !(first instanceof HTMLElement)) return;
        searchField.blur();
        first.click();
    };
    if (run.isWhole) header.prepend(button({ class: "skip" }, () => main.querySelector("h2")?.focus(), "Skip to the content"));
    append(header, [element("div", { class: "tools" }, run.isWhole && searchField, button({}, () => print(), "Print")),
        run.isWhole && tabs, announcer]);
    document.body.append(element("footer", {}, `Run ${run.id}`), dialog);
    addEventListener("hashchange", draw);
    phone.addEventListener("change", draw);
    draw();
}

addEventListener("DOMContentLoaded", start);
