// The choices of the week selector: from the slots' dates, the term's days or the meetings' week numbers.
import { groupBy } from "./elements.js";
import { periods, run } from "./model.js";
import { fullDate, later, shortDate, today, weekdayName, weekdayOf } from "./times.js";

/** @type {(day: string | number) => number} */
const placeInWeek = (day) => run.dayOrder[weekdayOf(day) - 1];

/** @type {(date: string) => string} */
const weekStart = (date) => later(date, 1 - placeInWeek(date));

const usedDays = [...new Set(periods.map((period) => period.day))];
const usedDates = usedDays.filter((day) => typeof day === "string");
const usedWeekdays = usedDays.filter((day) => typeof day === "number").sort((a, b) => placeInWeek(a) - placeInWeek(b));

/** @type {(date: string) => Day} */
const datedDay = (date) => ({ key: String(weekdayOf(date)), name: weekdayName(date), date });

/** @type {(week?: number) => Day[]} */
const plainDays = (week) => usedWeekdays.map((day) => ({ key: String(day), name: weekdayName(day), runsAs: day, week }));

/** @type {(days: Day[]) => string} */
export function datesLabel(days) {
    const [first, last] = [days[0].date ?? "", days.at(-1)?.date ?? ""];
    if (first === last) return fullDate(first);
    return first.slice(0, 7) === last.slice(0, 7) ? `${Number(first.slice(8))}\u2013${fullDate(last)}`
        : `${shortDate(first)} \u2013 ${fullDate(last)}`;
}

/** @returns {Week[]} */
function weeksOfSlots() {
    return [...groupBy(usedDates, (date) => [weekStart(date)])].map(([key, dates]) => {
        const days = dates.map((date) => ({ ...datedDay(date), runsAs: date }));
        return { key, label: datesLabel(days), rows: [days] };
    });
}

/** @returns {Week[]} */
function weeksOfTerm() {
    return [...groupBy(run.termDays, ([date]) => [weekStart(date)])].map(([key, taught]) => {
        const days = [0, 1, 2, 3, 4, 5, 6].map((offset) => later(key, offset)).flatMap((date) => {
            const [, week, runsAs] = taught.find(([other]) => other === date) ?? [];
            const note = runsAs ? runsAs !== weekdayOf(date) && `${weekdayName(runsAs)}'s timetable` : "No teaching";
            const isShown = usedWeekdays.includes(runsAs ?? weekdayOf(date)) || usedWeekdays.includes(weekdayOf(date));
            return isShown ? { ...datedDay(date), week, runsAs, note: note || undefined } : [];
        });
        const [, number] = taught.find(([date, , runsAs]) => runsAs === weekdayOf(date)) ?? taught[0];
        return { key, label: days.length ? `Week ${number}: ${datesLabel(days)}` : "", rows: [days] };
    }).filter((week) => week.label);
}

/** @returns {Week[]} */
function weeksByNumber() {
    const numbers = run.weekSets.flatMap(([, numbered]) => numbered);
    const last = numbers.reduce((most, number) => Math.max(most, number), 0);
    const first = run.meetings.some(([, time, weekSet]) => time && weekSet === null) ? 1
        : numbers.reduce((least, number) => Math.min(least, number), Infinity);
    return Array.from({ length: last - first + 1 }, (_, place) => first + place)
        .map((week) => ({ key: String(week), label: `Week ${week}`, rows: [plainDays(week)] }));
}

export const isDated = usedDates.length > 0;
export const weeks = isDated ? weeksOfSlots() : run.termDays.length ? weeksOfTerm() : weeksByNumber();

/** @type {Week} */
export const allWeeks = isDated
    ? { key: "all", label: `All weeks: ${datesLabel(usedDates.map(datedDay))}`, rows: weeks.map((week) => week.rows[0]) }
    : { key: "all", label: "All weeks", rows: [plainDays()] };

// Only while classes are taught. An exam in a later week must not go unnoticed.
export function presentWeek() {
    const start = weekStart(today());
    return run.termDays.length && start >= weeks[0]?.key ? weeks.find((week) => week.key >= start) : undefined;
}

/** @type {(meeting: Meeting, day: Day) => boolean} */
export const isHeldOn = ({ time, weeks: own }, { runsAs, week }) =>
    time !== null && time.day === runsAs && (!week || !own || own[1].includes(week));
