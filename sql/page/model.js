// The stored run, linked up. Ids are keys of Maps and never of objects, as they may be any text.
import { groupBy, storedData } from "./elements.js";
import { timeOf } from "./times.js";

export const run = /** @type {StoredTimetable} */ (storedData("timetable"));
export const noun = { course: "meeting", exam: "exam", defence: "defence", teaching: "course" }[run.problem];
export const periods = run.periods.map(timeOf);

const roomsById = new Map(run.rooms.map((room) => [room.id, room]));
const lecturersById = new Map(run.lecturers.map((lecturer) => [lecturer.id, lecturer]));

/** @type {(id: string) => Room} */
export const roomOf = (id) => roomsById.get(id) ?? { id };

/** @type {(id: string) => Lecturer} */
export const lecturerOf = (id) => lecturersById.get(id) ?? { id };

/** @type {Course[]} */
export const courses = run.courses.map(([id, name, subject, department, size, joint]) =>
    ({ id, name, subject, department, size, joint, meetings: [] }));

/** @type {Meeting[]} */
export const meetings = run.meetings.map(([course, time, weekSet, rooms, lecturers, exam]) => ({
    course: courses[course],
    time: time && timeOf(time),
    weeks: weekSet === null ? undefined : run.weekSets[weekSet],
    rooms: rooms.map(roomOf),
    lecturers: lecturers.map(lecturerOf),
    ...exam,
}));
for (const meeting of meetings) meeting.course.meetings.push(meeting);

/** @type {Timed[]} */
export const duties = run.duties.map(([name, time, rooms, lecturers, size]) => ({
    course: { id: "", name, subject: null, department: null, size, joint: null, meetings: [] },
    time: timeOf(time),
    rooms: rooms.map(roomOf),
    lecturers: lecturers.map(lecturerOf),
}));

/** @type {(meeting: Meeting) => boolean} */
export const isDuty = (meeting) => !meeting.course.id;

/** @type {(some: Meeting[]) => Timed[]} */
export const timedOf = (some) => /** @type {Timed[]} */ (some.filter((meeting) => meeting.time));

// The courses of a joint class share a box where they agree in time, weeks and rooms.
/** @type {(some: Meeting[]) => Meeting[]} */
export function joinClasses(some) {
    const together = groupBy(some.filter(({ course }) => course.joint !== null),
        ({ course, time, weeks, rooms }) => [JSON.stringify([course.joint, time, weeks, rooms])]);
    return some.filter(({ course }) => course.joint === null).concat([...together.values()].map((all) => ({
        ...all[0],
        partners: all.slice(1),
        lecturers: [...new Set(all.flatMap((each) => each.lecturers))],
        flag: all.find((each) => each.flag)?.flag,
    })));
}
