// A timetable under its heading: the whole run's, or one owner's.
import { counted, dotted, element, heading, isolated } from "./elements.js";
import { loadsTable } from "./loads.js";
import { duties, isDuty, meetings, noun, roomOf, run } from "./model.js";
import { nameWithId } from "./owners.js";
import { forRoom } from "./seats.js";
import { timetable } from "./timetable.js";

/** @type {(some: Meeting[]) => Content} */
export function tally(some) {
    const onDuty = some.filter(isDuty).length;
    const others = some.filter((meeting) => meeting.time || run.problem === "teaching").length - onDuty;
    return dotted((others || !onDuty) && counted(others, noun), onDuty && counted(onDuty, "duty", "duties"));
}

/** @type {(title: string, some: Meeting[], address: Address) => Content} */
export function sheetOf(title, some, address) {
    return [heading(isolated(title), tally(some)),
        run.problem === "teaching" ? loadsTable(some, some === meetings) : timetable(some, address)];
}

/** @type {(kind: Kind, owner: Owner, address: Address, isHandout?: boolean) => HTMLElement} */
export function ownerSheet(kind, owner, address, isHandout) {
    const own = owner.meetings();
    const note = run.problem === "teaching" && kind.key !== "lecturer" ? false : owner.note();
    return element("div", { class: "sheet" },
        isHandout && element("p", { class: "source" }, dotted(isolated(document.querySelector("h1")?.textContent), `run ${run.id}`)),
        heading(nameWithId(owner), dotted(kind.one, note, tally(own))), timetable(own, address, isHandout));
}

// All that a page for one student, lecturer, room or course has.
/** @type {(address: Address) => Content} */
export function onlySheet(address) {
    const seated = meetings.map((meeting) => (meeting.seats?.length === 1 ? forRoom(meeting, roomOf(meeting.seats[0].room)) : meeting));
    const own = [...seated, ...duties];
    return [element("h2", { class: "unseen", tabindex: -1 }, tally(own)),
        run.problem === "teaching" && run.lecturers.length ? loadsTable(own, true) : timetable(own, address)];
}
