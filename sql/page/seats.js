// An exam as one student or one room has it.
import { commas, counted, dotted, groupBy, isolated } from "./elements.js";
import { duties, roomOf } from "./model.js";
import { minutesOf, overlap } from "./times.js";

const dutiesByRoom = groupBy(duties, (duty) => duty.rooms.map((room) => room.id));

/** @type {(time: Time | null, ends?: string) => Time | null} */
const until = (time, ends) => (time && ends ? { ...time, to: minutesOf(ends) } : time);

/** @type {(meeting: Meeting, student: string) => Meeting} */
export function forStudent(meeting, student) {
    const own = meeting.own?.find(({ students }) => students.includes(student));
    return own ? { ...meeting, rooms: own.rooms.map(roomOf), time: until(meeting.time, own.ends) } : meeting;
}

/** @type {(seats: Seats) => Content} */
export const seatedIds = ({ first, last, apart }) =>
    apart ? "accommodations" : first === last ? isolated(first) : [isolated(first), " to ", isolated(last)];

/** @type {(meeting: Meeting, seats: Seats) => Lecturer[]} */
export function invigilatorsOf(meeting, seats) {
    const held = until(meeting.time, seats.ends);
    const during = (dutiesByRoom.get(seats.room) ?? []).filter((duty) => held && overlap(duty.time, held));
    return [...new Set(during.flatMap((duty) => duty.lecturers))];
}

/** @type {(meeting: Meeting, room: Room) => Meeting} */
export function forRoom(meeting, room) {
    const seats = meeting.seats?.find((each) => each.room === room.id);
    if (!seats) return meeting;
    const invigilators = invigilatorsOf(meeting, seats).map(({ id, name }) => isolated(name ?? id));
    return {
        ...meeting,
        rooms: [room],
        time: until(meeting.time, seats.ends),
        notes: [dotted(counted(seats.taken, "seat"), seatedIds(seats)),
            invigilators.length && ["Invigilated by ", commas(invigilators)]],
    };
}
