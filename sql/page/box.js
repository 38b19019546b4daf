// A meeting as a box, the same in every layout.
import { showDetails, titleOf } from "./details.js";
import { button, commas, dotted, element, isolated } from "./elements.js";
import { isDuty, run } from "./model.js";
import { hoursOf } from "./times.js";

// Red is left to what is wrong.
const HUES = [212, 152, 38, 272, 186, 88, 318, 238];

// It follows from the subject alone, so a course has one colour on every page.
/** @type {(course: Course) => number} */
function hueOf({ id, subject }) {
    let hash = 0;
    if (run.problem === "defence") return HUES[0];
    for (const letter of subject ?? id) hash = (hash * 31 + (letter.codePointAt(0) ?? 0)) % 65521;
    return HUES[hash % HUES.length];
}

/** @type {(room: Room) => Content} */
const roomLabel = ({ id, name }) => (name ? [isolated(name), " (", isolated(id), ")"] : isolated(id));

/** @type {(meeting: Meeting, shown?: {rooms?: boolean, weeks?: boolean, lecturers?: boolean}) => HTMLElement} */
export function meetingBox(meeting, { rooms = true, weeks = true, lecturers = true } = {}) {
    const { flag, time } = meeting;
    const weeksPhrase = weeks && meeting.weeks?.[0];
    const lines = [
        dotted(time && hoursOf(time), rooms && weeksPhrase),
        rooms ? commas(meeting.rooms.map(roomLabel)) : weeksPhrase,
        lecturers && commas(meeting.lecturers.map(({ id, name }) => isolated(name ?? id))),
        ...(meeting.notes ?? [])].filter((line) => dotted(line).length);
    const kind = isDuty(meeting) ? "duty" : flag?.kind ?? "";
    const box = button({ class: `meeting ${kind}`, "--hue": hueOf(meeting.course), "--other-lines": lines.length },
        () => showDetails(meeting),
        element("span", { class: "title" },
            flag && element("span", { class: "sign", role: "img", "aria-label": flag.meaning }, flag.sign), titleOf(meeting)),
        lines.map((line) => [" ", element("span", {}, line)]));
    box.onpointerenter = () => { box.title = [...box.children].map((line) => line.textContent).join("\n"); };
    return box;
}
