// What has changed since the version before.
import { commas, counted, dotted, element, figure, heading, isolated, notice, table } from "../elements.js";
import { views } from "../frame.js";
import { lecturerOf, roomOf } from "../model.js";
import { linkTo } from "../owners.js";
import { dayName, timeName, timeOf, weekdayName } from "../times.js";
import { coursesById, fold, meetingsAt, planning, remark } from "./planning.js";

const CHANGE_NAMES = new Map(Object.entries({
    time: "Another time", room: "Another room", lecturer: "Other lecturers", added: "Added", removed: "Removed",
    seats: "Seated otherwise", students: "Other students", duty: "Other invigilators", term_day: "Days of the term",
}));

/** @type {(side: Side) => string[]} */
const wordsOf = ({ time, day, weeks, rooms = [], lecturers = [] }) => [
    time ? timeName(timeOf(time)) : day ? `${dayName(day[0])}, with ${weekdayName(day[1])}'s timetable` : "",
    weeks ?? "", rooms.join(", "), lecturers.map((id) => lecturerOf(id).name ?? id).join(", ")];

// What differs from the other side is in bold.
/** @type {(side: Side, other: Side) => Content} */
function sideCell(side, other) {
    const [words, otherWords] = [wordsOf(side), wordsOf(other)];
    if (!words.some(Boolean)) return otherWords.some(Boolean) && "Nothing";
    const parts = [words[0], words[1], commas((side.rooms ?? []).map((id) => linkTo("room", roomOf(id)))),
        commas((side.lecturers ?? []).map((id) => linkTo("lecturer", lecturerOf(id))))];
    return dotted(...parts.map((part, place) => words[place] && (words[place] === otherWords[place] ? part : element("b", {}, part))));
}

/** @type {(kind: ChangeKind, place: number) => HTMLElement} */
function changeFold({ change, count, listed }, place) {
    const summary = [element("b", {}, CHANGE_NAMES.get(change)), " ", element("span", { class: "count" }, counted(count, "change"))];
    return fold(summary, place < 3, () => [
        table("list changes", ["What", "Was", "Now"], listed, ({ course, was, now }) => [
            course ? linkTo("course", coursesById.get(course) ?? { id: course }) : change === "duty" ? "Duty" : "Day",
            sideCell(was, now), sideCell(now, was)]),
        count > listed.length && element("p", {}, `${figure(count - listed.length)} more are in gasched_diff.`)]);
}

if (planning.changes) {
    const { since, kinds: unordered } = planning.changes;
    const ordered = [...CHANGE_NAMES.keys()].flatMap((name) => unordered.filter(({ change }) => change === name));
    const count = ordered.reduce((sum, kind) => sum + kind.count, 0);

    for (const { change, listed } of ordered.filter((kind) => kind.change !== "removed" && kind.change !== "students")) {
        for (const { course, was, now } of listed) {
            const before = wordsOf(was).filter(Boolean).join(", ");
            for (const meeting of meetingsAt(course, now.time)) {
                meeting.flag ??= { kind: "changed", sign: "\u0394", meaning: "has changed" };
                remark(meeting, `${CHANGE_NAMES.get(change)}${before && `. It was: ${before}`}`, "#/changes");
            }
        }
    }
    views.set("changes", {
        label: "Changes",
        count,
        draw: () => [heading("Changes", [`${figure(count)} since `, isolated(since)]),
            count ? ordered.map(changeFold) : notice("Nothing has changed.")],
    });
}
