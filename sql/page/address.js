// All that decides what is shown stands after the #, so each view has a link: #/room=A1&week=2027-09-06.
// The slash tells assistive tools that it is no anchor within the page.

/** @returns {Address} */
export function currentAddress() {
    const [[view, id] = ["", ""], ...settings] = new URLSearchParams(location.hash.replace(/^#\/?/, ""));
    return { ...Object.fromEntries(settings), view, id };
}

/** @type {(address: Address) => string} */
export function hrefOf({ view, id, ...settings }) {
    const given = Object.entries(settings).filter(([, value]) => value);
    return `#/${[[view, id], ...given].map((pair) => pair.filter(Boolean).map(encodeURIComponent).join("=")).join("&")}`;
}

// The week stays as it is on the way from a student to one of their rooms.
/** @type {(view: string, id?: string) => string} */
export const hrefTo = (view, id = "") => hrefOf({ view, id, week: currentAddress().week });

// Another setting of the same view is no step for the Back button.
/** @type {(address: Address, settings: Partial<Address>) => void} */
export const adjust = (address, settings) => location.replace(hrefOf({ ...address, ...settings }));
