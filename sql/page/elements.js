// Making elements. Users' text enters the document only through these, as text nodes.

const MOST_PRINTED_ROWS = 2000;

/** @type {(parent: Element | DocumentFragment, content: Content) => void} */
export function append(parent, content) {
    if (Array.isArray(content)) for (const part of content) append(parent, part);
    else if (content) parent.append(content);
}

/** @type {(tag: string, attributes?: Record<string, string | number | false | undefined>, ...content: Content[]) => HTMLElement} */
export function element(tag, attributes = {}, ...content) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
        if (value === false || value === undefined) continue;
        if (name.startsWith("--")) made.style.setProperty(name, String(value));
        else made.setAttribute(name, String(value));
    }
    append(made, content);
    return made;
}

/** @type {(attributes: Parameters<typeof element>[1], onclick: () => void, ...content: Content[]) => HTMLElement} */
export function button(attributes, onclick, ...content) {
    return Object.assign(element("button", { type: "button", ...attributes }, content), { onclick });
}

// Text that runs from right to left must not reorder its neighbours.
/** @type {(text: string | null | undefined) => Content} */
export const isolated = (text) => text && (/[\u0590-\uffff]/.test(text) ? element("bdi", {}, text) : text);

/** @type {(separator: string, parts: Content[]) => Content[]} */
const separated = (separator, parts) => parts
    .filter((part) => (Array.isArray(part) ? part.length : part))
    .flatMap((part, place) => (place ? [separator, part] : [part]));

/** @type {(...parts: Content[]) => Content[]} */
export const dotted = (...parts) => separated(" \u00b7 ", parts);

/** @type {(parts: Content[]) => Content[]} */
export const commas = (parts) => separated(", ", parts);

const numbers = new Intl.NumberFormat("en");

/** @type {(number: number) => string} */
export const figure = (number) => numbers.format(number);

/** @type {(count: number, one: string, many?: string) => string} */
export const counted = (count, one, many = `${one}s`) => `${figure(count)} ${count === 1 ? one : many}`;

/** @type {(title: Content, note?: Content) => HTMLElement} */
export const heading = (title, note) => element("div", { class: "heading" },
    element("h2", { tabindex: -1 }, title), note && element("p", {}, note));

/** @type {(text: Content) => HTMLElement} */
export const notice = (text) => element("p", { class: "notice" }, text);

/** @type {<Item, Key>(items: Item[], keysOf: (item: Item) => Key[]) => Map<Key, Item[]>} */
export function groupBy(items, keysOf) {
    const groups = new Map();
    for (const item of items) {
        for (const key of keysOf(item)) {
            if (groups.has(key)) groups.get(key).push(item);
            else groups.set(key, [item]);
        }
    }
    return groups;
}

// Draws the first items into `list`, and returns a button for the next. Printing draws the rest.
/** @type {<Item>(list: HTMLElement, items: Item[], size: number, draw: (item: Item) => Content) => Content} */
export function paged(list, items, size, draw) {
    let shown = 0;
    const more = button({ class: "more" }, () => {
        const last = list.lastElementChild;
        show(shown + 4 * size);
        if (last?.nextElementSibling instanceof HTMLElement) {
            last.nextElementSibling.tabIndex = -1;
            last.nextElementSibling.focus({ preventScroll: true });
        }
    });

    /** @param {number} count */
    function show(count) {
        append(list, items.slice(shown, count).map(draw));
        shown = Math.max(shown, count);
        more.textContent = `Show more (${figure(items.length - shown)} left)`;
        if (shown >= items.length) more.remove();
    }

    more.addEventListener("unfold", () => show(MOST_PRINTED_ROWS));
    show(size);
    return items.length > size && more;
}

addEventListener("beforeprint", () => {
    for (const more of document.querySelectorAll(".more")) more.dispatchEvent(new Event("unfold"));
});

// The first cell of each row is its heading.
/** @type {<Item>(className: string, headings: Content[], items: Item[], cellsOf: (item: Item) => Content[]) => Content} */
export function table(className, headings, items, cellsOf) {
    const body = element("tbody");
    const more = paged(body, items, 25, (item) => element("tr", {}, cellsOf(item).map((cell, column) =>
        cell instanceof HTMLTableCellElement ? cell : element(column ? "td" : "th", { scope: !column && "row" }, cell))));
    return [element("table", { class: className },
        element("thead", {}, element("tr", {}, headings.map((text) => element("th", { scope: "col" }, text)))), body), more];
}

/** @type {(id: string) => unknown} */
export const storedData = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "");
