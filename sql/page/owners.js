// All who have a timetable of their own, by kind, and how a search finds them.
import { hrefTo } from "./address.js";
import { counted, dotted, element, groupBy, isolated } from "./elements.js";
import { courses, duties, meetings, run } from "./model.js";
import { forRoom, forStudent } from "./seats.js";

const byLecturer = groupBy([...meetings, ...duties], (meeting) => meeting.lecturers.map(({ id }) => id));
const byRoom = groupBy(meetings, (meeting) => meeting.rooms.map(({ id }) => id));
const collator = new Intl.Collator("en", { numeric: true });
const courseWord = run.problem === "defence" ? "defence" : "course";

/** @type {(keyOf: (course: Course) => string | null) => Owner[]} */
function setsOfCourses(keyOf) {
    return [...groupBy(courses, (course) => [keyOf(course)])]
        .flatMap(([id, own]) => (id === null ? [] : {
            id, note: () => counted(own.length, "course"), meetings: () => own.flatMap((course) => course.meetings),
        }))
        .sort((a, b) => collator.compare(a.id, b.id));
}

/** @type {(lecturer: Lecturer) => string} */
export function loadPhrase({ load, least, most }) {
    const limits = most === undefined ? least && `${least} or more` : `${least ?? 0} to ${most}`;
    return limits ? `${load} (${limits})` : `${load}`;
}

/** @type {(key: string, one: string, many: string, owners: Owner[]) => [string, Kind]} */
const kindOf = (key, one, many, owners) => [key, { key, one, many, owners: new Map(owners.map((each) => [each.id, each])) }];

const hasCohorts = run.students.some(([, headcount]) => headcount > 1);
const hasOnlyCohorts = hasCohorts && run.students.every(([, headcount]) => headcount > 1);
const subjects = new Set(courses.map((course) => course.subject));

export const kinds = new Map([
    kindOf("department", "Department", "Departments", setsOfCourses((course) => course.department)),
    kindOf("subject", "Subject", "Subjects", setsOfCourses(({ id, subject }) => subject ?? (subjects.has(id) ? id : null))),
    kindOf("course", run.problem === "defence" ? "Defence" : "Course", run.problem === "defence" ? "Defences" : "Courses",
        courses.map((course) => ({
            id: course.id,
            name: course.name,
            note: () => dotted(isolated(course.department), course.size && counted(course.size, "student")),
            meetings: () => course.meetings,
        }))),
    kindOf("student", hasOnlyCohorts ? "Cohort" : hasCohorts ? "Student or cohort" : "Student", hasOnlyCohorts ? "Cohorts" : "Students",
        run.students.map(([id, headcount, taken]) => ({
            id,
            note: () => dotted(headcount > 1 && `cohort of ${headcount}`, counted(taken.length, courseWord)),
            meetings: () => taken.flatMap((course) => courses[course].meetings).map((meeting) => forStudent(meeting, id)),
        }))),
    kindOf("lecturer", "Lecturer", "Lecturers", run.lecturers.map((lecturer) => ({
        id: lecturer.id,
        name: lecturer.name,
        note: () => lecturer.load !== undefined && `load ${loadPhrase(lecturer)}`,
        meetings: () => byLecturer.get(lecturer.id) ?? [],
    }))),
    kindOf("room", "Room", "Rooms", run.problem === "teaching" ? [] : run.rooms.map((room) => ({
        id: room.id,
        name: room.name,
        note: () => dotted(isolated(room.building), counted(room.capacity ?? 0, "seat")),
        meetings: () => (byRoom.get(room.id) ?? []).map((meeting) => forRoom(meeting, room)),
        searched: room.building && folded(`${room.id} ${room.name ?? ""} ${room.building}`),
    }))),
].filter(([, kind]) => kind.owners.size));

/** @type {(named: {id: string, name?: string | null}) => Content} */
export const nameWithId = ({ id, name }) =>
    name ? [isolated(name), " ", element("span", { class: "id" }, isolated(id))] : isolated(id);

// Plain text on a page that has only one timetable.
/** @type {(kind: string, named: {id: string, name?: string | null}) => Content} */
export const linkTo = (kind, named) => (run.isWhole && kinds.get(kind)?.owners.has(named.id)
    ? element("a", { href: hrefTo(kind, named.id) }, nameWithId(named)) : nameWithId(named));

// Without case and accents.
/** @type {(text: string) => string} */
export function folded(text) {
    return (/[^ -~]/.test(text) ? text.normalize("NFKD").replace(/\p{M}/gu, "") : text).toLowerCase();
}

// Those that have every word. One whose id is the query comes first.
/** @type {(kind: Kind, query?: string) => Owner[]} */
export function findOwners(kind, query = "") {
    const words = folded(query).split(/\s+/).filter(Boolean);
    if (!words.length) return [...kind.owners.values()];
    /** @type {Owner[]} */
    const found = [];
    for (const owner of kind.owners.values()) {
        owner.searched ||= folded(owner.name ? `${owner.id} ${owner.name}` : owner.id);
        if (!words.every((word) => owner.searched?.includes(word))) continue;
        if (words.length === 1 && folded(owner.id) === words[0]) found.unshift(owner);
        else found.push(owner);
    }
    return found;
}
