// Draws the timetable of the html export from the page's JSON. Users' text enters the document
// only as text nodes.
"use strict";

const MOST_LISTED = 300;
const MOST_PRINTED = 2000;
const CROWDED = 120; // more events than a screen holds

const run = JSON.parse(document.getElementById("data").textContent);
const main = document.getElementById("timetable");
const noun = { course: "meeting", exam: "exam", defence: "defence", teaching: "course" }[run.problem];

function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    for (const child of children.flat()) {
        if (child) made.append(child);
    }
    return made;
}

function groupBy(items, keysOf) {
    const groups = new Map();
    for (const item of items) {
        for (const key of keysOf(item)) {
            if (!groups.has(key)) groups.set(key, []);
            groups.get(key).push(item);
        }
    }
    return groups;
}

const counted = (n, word, words = `${word}s`) => `${n.toLocaleString("en")} ${n === 1 ? word : words}`;
const joined = (...parts) => parts.filter(Boolean).join(" \u00b7 ");
const has = (text, query) => text.toLowerCase().includes(query);

// The run, linked up.

const slots = new Map(run.slots.map((slot) => [slot.id, slot]));
const lecturerNames = new Map(run.lecturers.map(({ id, name }) => [id, name ?? id]));
const slotsOfDay = groupBy(run.slots, (slot) => [slot.day]);
const breaches = groupBy(run.broken, (breach) => [breach.id]);
const hues = new Map();

function link(event) {
    const subject = event.isDuty ? "" : event.subject ?? event.id;
    // Golden-ratio steps keep neighbouring subjects far apart in colour. Red is left to violations.
    if (!hues.has(subject)) hues.set(subject, 30 + (180 + hues.size * 103) % 270);
    event.hue = hues.get(subject);
    event.first = slots.get(event.slot);
    event.taken = (slotsOfDay.get(event.first?.day) ?? []).filter(
        (slot) => slot.starts >= event.first.starts && slot.starts < event.ends);
    event.hours = event.first && `${event.starts ?? event.first.starts}-${event.ends}`;
    // With time patterns the slots are whole hours, within which each event has a start of its own.
    event.opening = event.starts ? event.hours : event.first && `${event.first.starts}-${event.first.ends}`;
    event.teachers = event.lecturers.map((id) => lecturerNames.get(id)).join(", ");
    event.broken = (breaches.get(event.id) ?? []).some(
        ({ slot }) => slot === undefined || event.taken.includes(slots.get(slot)));
    event.summary = joined(event.id, event.name, event.hours, event.rooms.join(", "), event.teachers,
        event.weeks, run.problem !== "defence" && event.size && counted(event.size, "student"),
        event.broken && "breaks a hard rule");
    return event;
}

const duties = (run.duties ?? []).map((duty) => ({ ...duty, isDuty: true }));
for (const event of [...run.events, ...duties]) link(event);

const eventsById = groupBy(run.events, (event) => [event.id]);
const eventsByRoom = groupBy(run.events, (event) => event.rooms);
const eventsByLecturer = groupBy([...run.events, ...duties], (event) => event.lecturers);
const dutiesByRoom = groupBy(duties, (duty) => duty.rooms);

// An exam as one student or room has it.

function forStudent(event, student) {
    const own = event.own?.find(({ students }) => students.includes(student));
    return own ? link({ ...event, rooms: own.rooms, ends: own.ends }) : event;
}

function forRoom(event, room) {
    const seats = event.seats?.find((each) => each.room === room);
    if (!seats) return event;
    const { taken, apart, first, last, ends } = seats;
    const held = link({ ...event, rooms: [room], ends });
    const invigilators = new Set((dutiesByRoom.get(room) ?? [])
        .filter((duty) => held.taken.includes(duty.first)).flatMap((duty) => duty.lecturers));
    held.notes = [
        joined(counted(taken, "seat"), apart && "apart", first === last ? first : `${first} to ${last}`),
        invigilators.size && `Invigilated by ${[...invigilators].map((id) => lecturerNames.get(id)).join(", ")}`];
    return held;
}

// Events and weeks.

function eventBox(event, className, ...children) {
    const box = element("div", { className, title: event.summary }, ...children);
    box.classList.toggle("broken", event.broken);
    box.style.setProperty("--hue", event.hue);
    return box;
}

const eventName = ({ id, name }, more) => element("div", {}, element("b", {}, id ?? name), id && name && ` ${name}`, more);
const detail = (text) => text && element("span", {}, text);

function briefEvent(event, hours) {
    const until = event.first && event.hours !== hours && `to ${event.ends}`;
    const committee = run.problem === "defence" && element("small", {}, event.teachers);
    return eventBox(event, "event brief", eventName(event, committee),
        detail(joined(until, event.weeks, event.rooms.join(", "))));
}

function fullEvent(event, hours) {
    return eventBox(event, "event", eventName(event),
        detail(joined(event.hours !== hours && event.hours, event.rooms.join(", "), event.weeks)),
        detail(event.teachers), (event.notes ?? []).map(detail));
}

// Events stand in the period in which they start.
function briefBlocks(events) {
    return [...groupBy(events, (event) => [event.first.period])].map(([period, starting]) => ({
        from: period,
        to: period,
        content: [...groupBy(starting, (event) => [event.opening])].flatMap(([hours, together]) => [
            hours !== together[0].first.hours && element("div", { className: "hours" }, hours),
            ...together.map((event) => briefEvent(event, hours))]),
    }));
}

// An event covers its periods; events that overlap share one block.
function fullBlocks(events) {
    const blocks = [];
    for (const event of events) {
        const to = Math.max(event.first.period, ...event.taken.map((slot) => slot.period));
        if (!(blocks.at(-1)?.to >= event.first.period)) {
            blocks.push({ from: event.first.period, to, content: [] });
        }
        const block = blocks.at(-1);
        block.to = Math.max(block.to, to);
        block.content.push(fullEvent(event, event.first.hours));
    }
    return blocks;
}

function weekTable(weekSlots, events, blocksOf) {
    const days = [...new Set(weekSlots.map((slot) => slot.day))];
    const periods = [...new Map(weekSlots.map((slot) => [slot.period, slot.hours]))]
        .sort(([a], [b]) => a - b);
    const eventsOfDay = groupBy(events, (event) => [event.first.day]);
    const blocks = new Map(days.map((day) => [day, blocksOf(eventsOfDay.get(day) ?? [])]));

    function cell(day, period) {
        const block = blocks.get(day).find(({ from, to }) => from <= period && period <= to);
        if (!block) {
            const open = slotsOfDay.get(day).some((slot) => slot.period === period);
            return element("td", { className: open ? "" : "closed" });
        }
        const rowSpan = periods.filter(([other]) => block.from <= other && other <= block.to).length;
        return block.from === period &&
            element("td", { rowSpan }, element("div", { className: "cell" }, block.content));
    }

    return element("table", { className: events.length > CROWDED ? "week crowded" : "week" },
        element("thead", {}, element("tr", {}, element("th", {}),
            days.map((day) => element("th", { scope: "col" }, day)))),
        element("tbody", {}, periods.map(([period, hours]) => element("tr", {},
            element("th", { scope: "row" }, element("div", {}, hours.slice(0, 5), detail(hours.slice(6)))),
            days.map((day) => cell(day, period))))));
}

function weekTables(events, blocksOf) {
    const inOrder = events.filter((event) => event.first).sort((a, b) => a.opening.localeCompare(b.opening));
    const timeless = events.filter((event) => !event.first);
    const eventsOfWeek = groupBy(inOrder, (event) => [event.first.week]);
    return [...groupBy(run.slots, (slot) => [slot.week])]
        .filter(([week]) => eventsOfWeek.has(week))
        .map(([week, weekSlots]) => weekTable(weekSlots, eventsOfWeek.get(week), blocksOf))
        .concat(timeless.length ? element("div", { className: "timeless" }, element("b", {}, "Without a time"),
            timeless.map((event) => fullEvent(event))) : []);
}

function sheet(heading, note, events, content) {
    const held = events.filter((event) => event.first || run.problem === "teaching");
    const onDuty = held.filter((event) => event.isDuty).length;
    return element("section", { className: "sheet" },
        element("h2", {}, heading, element("small", {}, joined(note, counted(held.length - onDuty, noun),
            onDuty && counted(onDuty, "duty", "duties")))),
        content.length ? content : element("p", {}, "Nothing to show."));
}

// A teaching run has no times: it is a table of lecturers.

function loadCell({ load, least, most }, scale) {
    if (load === undefined) return element("td", {});
    const limits = most === undefined ? least && `${least} or more` : `${least ?? 0} to ${most}`;
    return element("td", { className: load < least || load > most ? "outside" : "" },
        element("meter", { max: scale, value: load }), limits ? `${load} (${limits})` : `${load}`);
}

function loadsSheet(query) {
    const scale = run.lecturers.reduce((most, { load }) => Math.max(most, load ?? 0), 1);
    const unstaffed = run.events.filter((event) => !event.lecturers.length);
    const rows = run.lecturers
        .map((lecturer) => ({ ...lecturer, events: eventsByLecturer.get(lecturer.id) ?? [] }))
        .concat(unstaffed.length ? { id: "(nobody)", events: unstaffed } : [])
        .filter(({ id, name, events }) => has(joined(id, name, ...events.map((e) => e.summary)), query));
    const table = element("table", { className: "list loads" },
        element("thead", {}, element("tr", {},
            ["Lecturer", "Load", "Courses"].map((heading) => element("th", {}, heading)))),
        element("tbody", {}, rows.map((row) => element("tr", {},
            element("td", {}, eventName(row)), loadCell(row, scale),
            element("td", {}, element("div", { className: "cell" },
                row.events.map((event) => briefEvent(event))))))));
    const events = [...new Set(rows.flatMap((row) => row.events))];
    return sheet(counted(rows.length, "lecturer"), "", events, [table]);
}

// The views. Each but "all" lists owners, and shows the week of one.

const collator = new Intl.Collator("en", { numeric: true });
const views = {
    all: { label: "Whole timetable" },
    room: {
        label: "By room",
        owners: run.rooms.map(({ id, capacity, building }) => ({
            label: id,
            heading: `Room ${id}`,
            note: joined(building, counted(capacity, "seat")),
            events: () => (eventsByRoom.get(id) ?? []).map((event) => forRoom(event, id)),
        })),
    },
    lecturer: {
        label: "By lecturer",
        owners: run.lecturers.map(({ id, name }) => ({
            label: name ?? id,
            heading: name ?? `Lecturer ${id}`,
            note: name && id,
            events: () => eventsByLecturer.get(id) ?? [],
        })),
    },
    student: {
        label: "By cohort or student",
        owners: run.students.sort(([a], [b]) => collator.compare(a, b)).map(([id, attends]) => ({
            label: id,
            events: () => attends.flatMap((event) => eventsById.get(event)).map((event) => forStudent(event, id)),
        })),
    },
};

function ownerSheet({ label, heading = label, note, events }) {
    const own = events();
    const source = element("p", { className: "source" }, joined(document.title, `run ${run.id}`));
    const page = sheet(heading, note, own, weekTables(own, fullBlocks));
    page.prepend(source);
    return page;
}

function wholeSheet(query) {
    if (run.problem === "teaching") return loadsSheet(query);
    const events = run.events.filter((event) => has(event.summary, query));
    return sheet(query ? "Found" : "Whole timetable", "", events, weekTables(events, briefBlocks));
}

function button(label, onclick) {
    return element("button", { type: "button", onclick }, label);
}

function press(buttons, pressed) {
    for (const each of buttons) each.setAttribute("aria-pressed", each === pressed);
}

function browse(firstView) {
    const search = element("input", { type: "search", placeholder: "Find", ariaLabel: "Find" });
    const list = element("aside", {});
    const sheets = element("div", { className: "sheets" });
    const printAll = button("");
    const tabs = new Map(Object.entries(views)
        .filter(([, { owners }]) => !owners || (owners.length && run.problem !== "teaching"))
        .map(([name, { label }]) => [name, button(label, () => open(name))]));

    function showOwners(owners) {
        const buttons = owners.slice(0, MOST_LISTED).map((owner) => button(owner.label, (click) => {
            press(buttons, click.target);
            sheets.replaceChildren(ownerSheet(owner));
        }));
        const unlisted = owners.length - buttons.length;
        list.replaceChildren(element("div", {}, buttons,
            unlisted && element("p", {}, `Use Find for the other ${unlisted.toLocaleString("en")}.`)));
        sheets.replaceChildren(element("p", {}, "Nothing found."));
        buttons[0]?.click();

        printAll.textContent = `Print all ${owners.length.toLocaleString("en")}`;
        printAll.disabled = !owners.length || owners.length > MOST_PRINTED;
        printAll.title = `A page for each, up to ${MOST_PRINTED} at once`;
        printAll.onclick = () => {
            const shown = sheets.firstChild;
            sheets.replaceChildren(...owners.map(ownerSheet));
            window.addEventListener("afterprint", () => sheets.replaceChildren(shown), { once: true });
            window.print();
        };
    }

    function open(name) {
        const { owners } = views[name];
        press(tabs.values(), tabs.get(name));
        list.hidden = printAll.hidden = !owners;
        main.classList.toggle("handout", Boolean(owners));
        search.value = "";
        search.oninput = () => {
            const query = search.value.trim().toLowerCase();
            if (owners) showOwners(owners.filter(({ label, note }) => has(joined(label, note), query)));
            else sheets.replaceChildren(wholeSheet(query));
        };
        search.oninput();
    }

    main.replaceChildren(
        element("nav", {}, tabs.size > 1 && [...tabs.values()],
            element("a", { href: "#quality" }, "Violations"), search,
            button("Print", () => window.print()), printAll),
        element("div", { className: "panes" }, list, sheets));
    open(tabs.has(firstView) ? firstView : "all");
}

function showOne() {
    const content = run.problem === "teaching" ? [loadsSheet("")]
        : weekTables([...run.events, ...duties], fullBlocks);
    main.classList.add("handout");
    main.replaceChildren(element("div", { className: "sheets" },
        content.length ? content : "Nothing is scheduled."));
}

if (main.dataset.view === "one") showOne();
else browse(main.dataset.view);
