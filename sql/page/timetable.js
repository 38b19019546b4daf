// Some meetings, under the controls that choose the week, the day and the layout.
import { adjust, hrefOf } from "./address.js";
import { meetingBox } from "./box.js";
import { button, element, groupBy, notice, paged } from "./elements.js";
import { agenda, board, calendar, fitsCalendar } from "./layouts.js";
import { joinClasses, run, timedOf } from "./model.js";
import { today } from "./times.js";
import { allWeeks, datesLabel, isDated, isHeldOn, presentWeek, weeks } from "./weeks.js";

// With more meetings than this, one day is shown at a time.
const MOST_AT_ONCE = 80;

// So few over several weeks, as a student's exams are, are easier to take in as a list.
const MOST_SPARSE = 15;

export const phone = matchMedia("screen and (max-width: 760px)");

/** @typedef {Map<string | number | undefined, Timed[]>} ByDay */

// Sorting a whole university takes too long to repeat for each week that is chosen.
/** @type {WeakMap<Meeting[], ByDay>} */
const sorted = new WeakMap();

/** @type {(some: Meeting[]) => ByDay} */
function meetingsByDay(some) {
    const byDay = sorted.get(some) ?? groupBy(
        timedOf(joinClasses(some)).sort((a, b) => a.time.from - b.time.from || b.time.to - a.time.to), ({ time }) => [time.day]);
    sorted.set(some, byDay);
    return byDay;
}

/** @type {(byDay: ByDay, week: Week) => {day: Day, held: Timed[]}[][]} */
const columnsOf = (byDay, week) => week.rows
    .map((days) => days.map((day) => ({ day, held: (byDay.get(day.runsAs) ?? []).filter((each) => isHeldOn(each, day)) })))
    .filter((columns) => columns.some(({ held }) => held.length));

/** @type {(columns: {held: Timed[]}[]) => number} */
const countOf = (columns) => columns.reduce((sum, { held }) => sum + held.length, 0);

// All weeks, if a calendar holds them. Else the first that is at least half as full as the fullest.
/** @type {(byDay: ByDay) => Week} */
function openingWeek(byDay) {
    if (columnsOf(byDay, allWeeks).every(fitsCalendar)) return allWeeks;
    const alike = new Map([...byDay].map(([day, held]) => [day, [...groupBy(held, (each) => [each.weeks]).values()]]));
    /** @type {(day: Day) => number} */
    const countOn = (day) => (alike.get(day.runsAs) ?? []).reduce((sum, same) => sum + (isHeldOn(same[0], day) ? same.length : 0), 0);
    const sizes = weeks.map((week) => week.rows[0].reduce((sum, day) => sum + countOn(day), 0));
    return weeks[sizes.findIndex((size) => 2 * size >= Math.max(...sizes))] ?? allWeeks;
}

/** @type {(address: Address, week: Week) => Content} */
export function weekSelector(address, week) {
    const choices = [allWeeks, ...weeks];
    const place = choices.indexOf(week);
    const select = /** @type {HTMLSelectElement} */ (element("select", { id: "week", "aria-label": "Week" },
        choices.map(({ key, label }) => element("option", { value: key }, label))));
    /** @type {(by: number, id: string, sign: string) => HTMLElement} */
    const step = (by, id, sign) => button({ id, "aria-label": `${id} week`, "aria-disabled": !choices[place + by] && "true" },
        () => choices[place + by] && adjust(address, { week: choices[place + by].key }), sign);

    select.value = week.key;
    select.onchange = () => adjust(address, { week: select.value });
    return weeks.length > Number(isDated) && [
        element("div", { class: "weeks" }, step(-1, "previous", "\u2039"), select, step(1, "next", "\u203a")),
        element("p", { class: "printed" }, week.label)];
}

/** @type {(address: Address, setting: "day" | "layout" | "order", chosen: string, choices: string[][]) => HTMLElement} */
export const switcher = (address, setting, chosen, choices) => element("div", { class: `switch ${setting}s`, role: "group", "aria-label": setting },
    choices.map(([key, label]) => button({ id: `${setting}-${key}`, "aria-pressed": String(key === chosen) },
        () => adjust(address, { [setting]: key }), label)));

/** @type {(timeless: Meeting[]) => Content} */
function withoutTime(timeless) {
    const list = element("ul", { class: "boxes" });
    return timeless.length && [run.problem !== "teaching" && element("h3", {}, "Without a time"), list,
        paged(list, timeless, 60, (meeting) => element("li", {}, meetingBox(meeting)))];
}

// A handout has no controls, and all its days and weeks.
/** @type {(some: Meeting[], address: Address, isHandout?: boolean) => Content} */
export function timetable(some, address, isHandout = false) {
    const byDay = meetingsByDay(some);
    const timeless = withoutTime(some.filter((meeting) => !meeting.time));
    if (!byDay.size) return timeless || notice("Nothing is scheduled.");

    const asked = isHandout ? allWeeks : [allWeeks, ...weeks].find(({ key }) => key === address.week) ?? presentWeek();
    const week = asked ?? openingWeek(byDay);
    const rows = columnsOf(byDay, week);
    const fits = rows.every(fitsCalendar);
    const isSparse = rows.length > 1 && countOf(rows.flat()) <= MOST_SPARSE;
    const isList = isHandout ? isSparse || !fits : phone.matches || (address.layout ? address.layout === "list" : isSparse);

    const busy = rows.flat().filter(({ held }) => held.length);
    const isByDay = !isHandout && !fits && countOf(busy) > MOST_AT_ONCE;
    /** @type {(column: {day: Day}) => string} */
    const keyOf = ({ day }) => (rows.length > 1 && day.date) || day.key;
    const chosen = busy.find((each) => keyOf(each) === address.day) ?? busy.find(({ day }) => day.date === today()) ?? busy[0];
    const days = isByDay ? [chosen] : rows.flat().filter(({ day, held }) => held.length || day.note);

    return [
        isHandout ? isDated && isList && element("p", {}, week.label) : element("div", { class: "controls" }, weekSelector(address, week),
            isByDay && switcher(address, "day", keyOf(chosen), busy.map((each) =>
                [keyOf(each), `${each.day.name.slice(0, 3)} ${Number(each.day.date?.slice(8)) || ""}`.trim()])),
            switcher(address, "layout", isList ? "list" : "grid", [["grid", "Grid"], ["list", "List"]])),
        !rows.length && notice(["Nothing is scheduled in this week. ",
            element("a", { href: hrefOf({ ...address, week: allWeeks.key }) }, "Show all weeks")]),
        isList || !fits ? days.map(isList ? agenda : board) : rows.map((columns) => element("div", { class: "week" },
            isDated && week === allWeeks && element("p", {}, datesLabel(columns.map(({ day }) => day))),
            calendar(columns))),
        timeless];
}
