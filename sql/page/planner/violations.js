// What is wrong: the broken rules, and from each violation to its meetings.
import { hrefOf } from "../address.js";
import { commas, counted, dotted, element, figure, heading, isolated, notice, table } from "../elements.js";
import { missing, views } from "../frame.js";
import { kinds, linkTo } from "../owners.js";
import { timeName, timeOf } from "../times.js";
import { timetable } from "../timetable.js";
import { fold, meetingsAt, nearest, planning, remark } from "./planning.js";

const violations = planning.rules.flatMap((rule) => rule.listed.map((violation) => ({ rule, violation })));
const violationLinks = new Map(violations.map(({ violation }, place) =>
    [violation, hrefOf({ view: "violations", id: String(place + 1) })]));

/** @type {(violation: Violation) => {kind: Kind, owners: Owner[]}[]} */
function ownersOf({ courses = [], lecturers = [], students = [], room }) {
    return Object.entries({ course: courses, lecturer: lecturers, student: students, room: room ? [room] : [] })
        .flatMap(([key, ids]) => {
            const kind = kinds.get(key);
            const owners = ids.flatMap((id) => kind?.owners.get(id) ?? []);
            return kind && owners.length ? { kind, owners } : [];
        });
}

// One that names no course, such as a day that is too long, is about its people's or its room's meetings.
/** @type {(violation: Violation) => Meeting[]} */
function meetingsOf(violation) {
    const named = violation.courses?.flatMap((id) => meetingsAt(id, violation.time));
    const day = violation.time && /** @type {StoredTime} */ ([violation.time[0], "00:00", "24:00"]);
    const theirs = () => ownersOf(violation).flatMap(({ owners }) => owners.flatMap((owner) => owner.meetings()));
    return [...new Set(named ?? nearest(theirs(), day))];
}

/** @type {(rule: Rule, place: number) => HTMLElement} */
function ruleFold(rule, place) {
    const total = planning.rules.reduce((sum, { hard, cost }) => sum + (hard === rule.hard ? cost : 0), 0);
    const summary = [element("b", {}, rule.rule), " ", rule.hard && [element("span", { class: "hard" }, "hard"), " "],
        element("span", { class: "count" }, counted(rule.count, "violation")), " ",
        element("span", { class: "cost" }, element("span", { class: "bar", "--share": rule.cost / (total || 1) }), `cost ${figure(rule.cost)}`)];
    return fold(summary, place < 5 && (rule.hard || rule.count <= 10), () => [
        table("list violations", ["Violation", "Cost"], rule.listed, (violation) =>
            [element("a", { href: violationLinks.get(violation) }, isolated(violation.message)), figure(violation.cost)]),
        rule.count > rule.listed.length &&
            element("p", {}, `${figure(rule.count - rule.listed.length)} more are in gasched_violations.`)]);
}

/** @type {(address: Address) => Content} */
function violationView(address) {
    const { rule, violation } = violations[Number(address.id) - 1] ?? {};
    if (!rule || !violation) return missing(["violation ", isolated(address.id)]);
    const concerned = meetingsOf(violation);
    return [
        heading(rule.rule, dotted(rule.hard ? "Hard rule" : "Soft rule", `cost ${figure(violation.cost)}`,
            violation.time && timeName(timeOf(violation.time)))),
        element("p", { class: rule.hard ? "cause" : "sentence" }, isolated(violation.message)),
        element("dl", {}, ownersOf(violation).map(({ kind, owners }) => [
            element("dt", {}, owners.length > 1 ? kind.many : kind.one),
            element("dd", {}, commas(owners.map((owner) => linkTo(kind.key, owner))))])),
        concerned.length && timetable(concerned, { week: "all", ...address })];
}

/** @type {(address: Address) => Content} */
function violationsView(address) {
    if (address.id) return violationView(address);
    /** @type {(hard: boolean) => string} */
    const totalOf = (hard) => figure(planning.rules.reduce((sum, rule) => sum + (rule.hard === hard ? rule.count : 0), 0));
    const chart = /** @type {HTMLTemplateElement} */ (document.getElementById("chart"));
    return [heading("Violations", `${totalOf(true)} of hard rules, ${totalOf(false)} of soft ones`),
        planning.cause && element("p", { class: "cause" }, isolated(planning.cause)),
        planning.rules.length ? planning.rules.map(ruleFold) : notice("No rule is broken."),
        element("div", { class: "chart" }, element("h3", {}, "How the search went"), chart.content.cloneNode(true))];
}

for (const { course, time } of planning.broken) {
    for (const meeting of meetingsAt(course, time)) meeting.flag = { kind: "broken", sign: "!", meaning: "breaks a hard rule" };
}
for (const [violation, href] of violationLinks) {
    if (violation.courses) for (const meeting of meetingsOf(violation)) remark(meeting, violation.message, href);
}
views.set("violations", {
    label: "Violations", count: planning.rules.reduce((sum, rule) => sum + rule.count, 0), draw: violationsView,
});
