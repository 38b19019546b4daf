// Three ways to lay out the meetings of some days. Each is made of lists in the order of time, which the style
// places by their minutes, so a screen reader and the Tab key meet them in that order.
import { meetingBox } from "./box.js";
import { counted, dotted, element, groupBy, isolated, paged } from "./elements.js";
import { periods, run, timedOf } from "./model.js";
import { linkTo } from "./owners.js";
import { forRoom } from "./seats.js";
import { clock, shortDate, today } from "./times.js";

/** @typedef {{day: Day, held: Timed[]}} Column */

// More boxes than this across a week are too narrow to read.
const MOST_LANES = 14;

// So few meetings get only their own hours, lest they be out of sight in an empty day.
const FEW = 4;

// A meeting takes the first lane that is free. Those that overlap in a chain share their number of lanes.
/** @type {(held: Timed[]) => {meeting: Timed, lane: number, ends: number[]}[]} */
function inLanes(held) {
    /** @type {number[]} */
    let ends = [];
    return held.map((meeting) => {
        if (ends.every((end) => end <= meeting.time.from)) ends = [];
        const free = ends.findIndex((end) => end <= meeting.time.from);
        const lane = free < 0 ? ends.length : free;
        ends[lane] = meeting.time.to;
        return { meeting, lane, ends };
    });
}

/** @type {(held: Timed[]) => number} */
const lanesOf = (held) => inLanes(held).reduce((most, { ends }) => Math.max(most, ends.length), 1);

/** @type {(columns: Column[]) => boolean} */
export const fitsCalendar = (columns) => columns.every(({ held }) => held.length <= 24 * MOST_LANES)
    && columns.reduce((sum, { held }) => sum + lanesOf(held), 0) <= MOST_LANES;

// Whole hours that hold all these times.
/** @type {(times: Time[]) => {opens: number, hours: number, axis: HTMLElement}} */
function scaleOf(times) {
    const opens = 60 * Math.floor(times.reduce((least, { from }) => Math.min(least, from), Infinity) / 60);
    const hours = Math.ceil((times.reduce((most, { to }) => Math.max(most, to), 0) - opens) / 60);
    const axis = element("div", { class: "axis", "aria-hidden": "true" },
        Array.from({ length: hours }, (_, hour) => element("span", {}, clock(opens + 60 * hour))));
    return { opens, hours, axis };
}

/** @type {(time: Time, opens: number) => Record<string, number>} */
const placeOf = ({ from, to }, opens) => ({ "--from": from - opens, "--minutes": to - from });

/** @type {(day: Day) => HTMLElement} */
const dayHeading = ({ name, date, note }) => element("h3", { class: "day" }, name,
    date && [" ", element("span", {}, shortDate(date))], date === today() && [" ", element("em", {}, "today")],
    note && [" ", element("small", {}, note)]);

// Days across, hours down.
/** @type {(columns: Column[]) => Content} */
export function calendar(columns) {
    const times = columns.flatMap(({ held }) => held.map(({ time }) => time));
    const { opens, hours, axis } = scaleOf(times.length > FEW ? [...periods, ...times] : times);
    const shortest = times.reduce((least, { from, to }) => Math.min(least, to - from), Infinity);
    return element("div", { class: "calendar", "--hours": hours, "--shortest": Math.min(Math.max(shortest, 45), 110) }, axis,
        columns.map(({ day, held }) => element("div", { class: day.runsAs ? "" : "closed", "--width": lanesOf(held) + 1 },
            dayHeading(day),
            element("ol", {}, inLanes(held).map(({ meeting, lane, ends }) =>
                element("li", { ...placeOf(meeting.time, opens), "--lane": lane, "--lanes": ends.length },
                    meetingBox(meeting, { weeks: !day.week })))))));
}

// Rooms down, hours across: for more meetings at once than a calendar holds.
/** @type {(column: Column) => Content} */
export function board({ day, held }) {
    const { opens, hours, axis } = scaleOf([...periods, ...held.map(({ time }) => time)]);
    const byRoom = groupBy(held, ({ rooms }) => (rooms.length ? rooms.map(({ id }) => id) : [""]));
    const rows = [...run.rooms, undefined]
        .filter((room) => byRoom.has(room?.id ?? ""))
        .flatMap((room) => {
            const own = byRoom.get(room?.id ?? "") ?? [];
            const seen = room ? timedOf(own.map((meeting) => forRoom(meeting, room))) : own;
            return [...groupBy(inLanes(seen), ({ lane }) => [lane])].map(([lane, placed]) => ({ room, lane, placed }));
        });
    const list = element("div");
    const more = paged(list, rows, 12, ({ room, lane, placed }) => element("div", { class: lane ? "row" : "row first" },
        element(lane ? "div" : "h4", {}, !lane && (room ? [linkTo("room", room),
            element("small", {}, dotted(isolated(room.building), counted(room.capacity ?? 0, "seat")))] : "No room")),
        element("ol", {}, placed.map(({ meeting }) =>
            element("li", placeOf(meeting.time, opens), meetingBox(meeting, { rooms: false, weeks: !day.week }))))));
    return [element("div", { class: "board", "--hours": hours },
        element("div", { class: "row top" }, dayHeading(day), held.length && axis), list), more];
}

/** @type {(column: Column) => Content} */
export function agenda({ day, held }) {
    const list = element("ol", { class: "agenda" });
    const more = paged(list, held, 40, (meeting) => element("li", {},
        element("span", { "aria-hidden": "true" }, clock(meeting.time.from)), meetingBox(meeting, { weeks: !day.week })));
    return [dayHeading(day), held.length && list, more];
}
