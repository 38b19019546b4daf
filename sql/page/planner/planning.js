// The planner's data, and what the planner's views share.
import { element, storedData } from "../elements.js";
import { courses } from "../model.js";
import { overlap, timeOf } from "../times.js";

export const planning = /** @type {StoredPlanning} */ (storedData("planning"));
export const coursesById = new Map(courses.map((course) => [course.id, course]));

// Those at that time, or else on that day, or else all.
/** @type {(some: Meeting[], stored?: StoredTime) => Meeting[]} */
export function nearest(some, stored) {
    const time = stored && timeOf(stored);
    const sameDay = some.filter((meeting) => time && meeting.time?.day === time.day);
    const sameTime = sameDay.filter((meeting) => time && meeting.time && overlap(meeting.time, time));
    return sameTime.length ? sameTime : sameDay.length ? sameDay : some;
}

/** @type {(id?: string, time?: StoredTime) => Meeting[]} */
export const meetingsAt = (id = "", time = undefined) => nearest(coursesById.get(id)?.meetings ?? [], time);

/** @type {(meeting: Meeting, text: string, href: string) => void} */
export function remark(meeting, text, href) {
    meeting.remarks ??= [];
    meeting.remarks.push({ text, href });
}

// Its content is drawn once it opens. Printing opens them all.
/** @type {(summary: Content, isOpen: boolean, draw: () => Content) => HTMLElement} */
export function fold(summary, isOpen, draw) {
    const details = element("details", { open: isOpen && "" }, element("summary", {}, summary));
    const fill = () => details.children.length > 1 || details.append(element("div", {}, draw()));
    if (isOpen) fill();
    details.addEventListener("toggle", fill);
    return details;
}

addEventListener("beforeprint", () => {
    for (const details of document.querySelectorAll("details")) {
        details.open = true;
        details.dispatchEvent(new Event("toggle"));
    }
}, { capture: true });
