// How much the rooms are used, as two heat maps. They count slots and half hours as gasched_room_use does.
import { counted, dotted, element, figure, groupBy, heading, table } from "../elements.js";
import { views } from "../frame.js";
import { periods, run, timedOf } from "../model.js";
import { kinds, linkTo } from "../owners.js";
import { clock, shortDate } from "../times.js";
import { switcher, weekSelector } from "../timetable.js";
import { allWeeks, isHeldOn, presentWeek, weeks } from "../weeks.js";
import { planning } from "./planning.js";

const periodsByDay = groupBy(periods, (period) => [period.day]);

/** @type {(period: Time, held: Timed[]) => boolean} */
function isTaken(period, held) {
    const moment = planning.hasPatterns ? (period.from + period.to) / 2 - 0.5 : period.from;
    for (const { time } of held) if (time.from <= moment && moment < time.to) return true;
    return false;
}

/** @type {(part: number, whole: number) => HTMLElement} */
function heatCell(part, whole) {
    const share = part / whole;
    return whole ? element("td", { class: `heat${Math.ceil(5 * share)}` }, `${Math.round(100 * share)}%`) : element("td");
}

/** @type {(day: Day) => string} */
const shortDay = ({ name, date }) => `${name.slice(0, 3)} ${date ? shortDate(date) : ""}`.trim();

/** @type {(label: string, content: Content) => Content} */
const scrolling = (label, content) =>
    [element("h3", {}, label), element("section", { class: "scrolling", tabindex: 0, "aria-label": label }, content)];

/** @type {(address: Address) => Content} */
function roomUseView(address) {
    const week = [allWeeks, ...weeks].find(({ key }) => key === address.week) ?? presentWeek() ?? allWeeks;
    const days = week.rows.flat().filter((day) => day.runsAs).map((day) => {
        const open = periodsByDay.get(day.runsAs ?? 0) ?? [];
        return { day, open, inUse: open.map(() => 0) };
    });
    const order = address.order === "least" ? "least" : "most";
    const rooms = run.rooms.map((room) => {
        const own = timedOf(kinds.get("room")?.owners.get(room.id)?.meetings() ?? []);
        const taken = days.map(({ day, open, inUse }) => {
            const held = own.filter((meeting) => isHeldOn(meeting, day));
            let count = 0;
            for (let place = 0; held.length && place < open.length; place++) {
                if (!isTaken(open[place], held)) continue;
                inUse[place]++;
                count++;
            }
            return count;
        });
        return { room, taken, total: taken.reduce((sum, count) => sum + count, 0) };
    }).sort((a, b) => (order === "most" ? b.total - a.total : a.total - b.total));
    const openInAll = days.reduce((sum, { open }) => sum + open.length, 0);
    const starts = [...new Set(days.flatMap(({ open }) => open.map(({ from }) => from)))].sort((a, b) => a - b);
    const used = rooms.reduce((sum, { total }) => sum + total, 0);

    return [
        heading("Room use", dotted(`${counted(rooms.length, "room")}, taken for ${Math.round((100 * used) / (openInAll * rooms.length || 1))}% of the time`,
            week === allWeeks && run.weekSets.length && "a room counts as taken if it is in any week")),
        element("div", { class: "controls" }, weekSelector(address, week),
            switcher(address, "order", order, [["most", "Most used first"], ["least", "Least used first"]])),
        scrolling("Share of the rooms that are taken", table("heat", ["Day", ...starts.map(clock)], days, ({ day, open, inUse }) =>
            [shortDay(day), ...starts.map((from) => {
                const place = open.findIndex((period) => period.from === from);
                return heatCell(inUse[place], place < 0 ? 0 : rooms.length);
            })])),
        scrolling("Share of the time that each room is taken", table("heat rooms",
            ["Room", "Seats", ...days.map(({ day }) => shortDay(day)), "In all"], rooms, ({ room, taken, total }) =>
                [linkTo("room", room), figure(room.capacity ?? 0),
                    ...taken.map((count, place) => heatCell(count, days[place].open.length)), heatCell(total, openInAll)]))];
}

if (kinds.has("room")) views.set("use", { label: "Room use", draw: roomUseView });
