// The dialog with all that is known of a meeting, and links to those whom it concerns.
import { append, button, commas, dotted, element, figure, isolated, table } from "./elements.js";
import { isDated, isHeldOn, weeks } from "./weeks.js";
import { isDuty, roomOf, run } from "./model.js";
import { linkTo } from "./owners.js";
import { invigilatorsOf, seatedIds } from "./seats.js";
import { shortDate, timeName } from "./times.js";

export const dialog = /** @type {HTMLDialogElement} */ (element("dialog", { "aria-labelledby": "details" }));
dialog.onclick = ({ target }) => {
    if (target === dialog || (target instanceof Element && target.closest("a"))) dialog.close();
};

/** @type {(meeting: Meeting) => Content} */
export function titleOf({ course, paper, partners = [] }) {
    return [element("b", {}, isolated(course.id || course.name)), course.id && course.name && [" ", isolated(course.name)],
        paper && `, paper ${paper}`, partners.map((partner) => [" / ", titleOf(partner)])];
}

/** @type {(meeting: Meeting) => Content} */
function seatsTable(meeting) {
    /** @type {[string, (seats: Seats) => Content][]} */
    const columns = [
        ["Room", (seats) => linkTo("room", roomOf(seats.room))],
        ["Seats", (seats) => figure(seats.taken)],
        ["Students", seatedIds],
        ["Until", (seats) => seats.ends],
        ["Invigilators", (seats) => commas(invigilatorsOf(meeting, seats).map((each) => linkTo("lecturer", each)))]];
    const filled = columns.filter(([, cell]) => meeting.seats?.some((seats) => [cell(seats)].flat().some(Boolean)));
    return meeting.seats && table("list", filled.map(([name]) => name), meeting.seats,
        (seats) => filled.map(([, cell]) => cell(seats)));
}

/** @type {(meeting: Meeting) => [string, Content[]][]} */
function factsOf(meeting) {
    const own = [meeting, ...(meeting.partners ?? [])].map((each) => each.course);
    const { subject, department, size } = meeting.course;
    const days = isDated ? [] : weeks.flatMap((week) => week.rows[0]).filter((day) => isHeldOn(meeting, day));
    return [
        ["When", dotted(meeting.time && timeName(meeting.time), meeting.weeks?.[0])],
        ["Dates", days.map((day) => day.date && shortDate(day.date))],
        ["Where", meeting.rooms.map((room) => dotted(linkTo("room", room), isolated(room.building)))],
        [isDuty(meeting) ? "Invigilators" : run.problem === "defence" ? "Committee" : "Lecturers",
            meeting.lecturers.map((lecturer) => linkTo("lecturer", lecturer))],
        [run.problem === "defence" ? "Defence" : "Course", isDuty(meeting) ? [] : own.map((course) => linkTo("course", course))],
        ["Subject", [subject && linkTo("subject", { id: subject })]],
        ["Department", [department && linkTo("department", { id: department })]],
        ["Students", own.length > 1 ? own.map((course) => course.size && [figure(course.size), " of ", isolated(course.id)])
            : [size && figure(size)]]];
}

/** @type {(meeting: Meeting) => void} */
export function showDetails(meeting) {
    const all = [meeting, ...(meeting.partners ?? [])];
    const remarks = new Map(all.flatMap((each) => each.remarks ?? []).map(({ href, text }) => [href + text, { href, text }]));
    dialog.replaceChildren();
    append(dialog, element("div", {},
        button({ class: "close", "aria-label": "Close" }, () => dialog.close(), "\u00d7"),
        element("h2", { id: "details" }, titleOf(meeting)),
        meeting.flag && element("p", { class: `flag ${meeting.flag.kind}` }, `This ${meeting.flag.meaning}.`),
        element("dl", {}, factsOf(meeting).map(([name, values]) =>
            commas(values).length && [element("dt", {}, name), element("dd", {}, commas(values))])),
        all.map(seatsTable),
        remarks.size && element("ul", { class: "remarks" }, [...remarks.values()].map(({ href, text }) =>
            element("li", {}, element("a", { href }, isolated(text)))))));
    dialog.showModal();
}
