// A teaching run has no times: it is a table of lecturers.
import { meetingBox } from "./box.js";
import { element, groupBy, table } from "./elements.js";
import { lecturerOf, run } from "./model.js";
import { linkTo, loadPhrase } from "./owners.js";

const heaviest = run.lecturers.reduce((most, { load = 0 }) => Math.max(most, load), 1);

/** @type {(lecturer: Lecturer) => Content} */
function loadBar(lecturer) {
    const { load, least = 0, most = Infinity } = lecturer;
    return load !== undefined && [element("span", { class: "bar", "--share": load / heaviest }), loadPhrase(lecturer),
        (load < least || load > most) && element("b", { class: "outside" }, load < least ? " too low" : " too high")];
}

// Lecturers without a course are listed too, unless these are only some of the courses.
/** @type {(some: Meeting[], hasAll: boolean) => Content} */
export function loadsTable(some, hasAll) {
    const taught = groupBy(some, ({ lecturers }) => (lecturers.length ? lecturers.map(({ id }) => id) : [""]));
    const rows = [...run.lecturers.map(({ id }) => id), ""].filter((id) => taught.has(id) || (hasAll && id));
    const hasLoads = run.lecturers.some(({ load }) => load !== undefined);
    return table("list loads", ["Lecturer", ...(hasLoads ? ["Load"] : []), "Courses"], rows, (id) => [
        id ? linkTo("lecturer", lecturerOf(id)) : "Nobody",
        ...(hasLoads ? [loadBar(lecturerOf(id))] : []),
        element("ul", { class: "boxes" }, taught.get(id)?.map((meeting) =>
            element("li", {}, meetingBox(meeting, { lecturers: false }))))]);
}
