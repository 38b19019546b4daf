// What the scripts make of the stored data.

/** Anything false is left out, so that a part can be written as `condition && part`. */
type Content = Node | string | false | 0 | null | undefined | Content[];

/** `day` is a date or an ISO weekday. The times are minutes after midnight. */
type Time = { day: string | number; from: number; to: number };

/** Also an exam or a defence. A duty has one without an id. */
type Course = { id: string; name: string | null; subject: string | null; department: string | null;
                size: number | null; joint: string | null; meetings: Meeting[] };

type Meeting = Exam & {
    course: Course;
    /** Where it stands for a joint class: the meetings of the other courses. */
    partners?: Meeting[];
    time: Time | null;
    weeks?: [phrase: string, weeks: number[]];
    rooms: Room[];
    lecturers: Lecturer[];
    /** Shown in its box, as one room or student has it. */
    notes?: Content[];
    /** Only the planner's page sets these. A flag is a sign and what it means. */
    flag?: { kind: string; sign: string; meaning: string };
    remarks?: { text: string; href: string }[];
};
type Timed = Meeting & { time: Time };

/** `runsAs` is the `day` of the times that are held on it, and `week` limits those to one teaching week. */
type Day = { key: string; name: string; date?: string; note?: string; runsAs?: string | number; week?: number };

/** A choice of the week selector. It has several rows of days where it is all the weeks of a dated run. */
type Week = { key: string; label: string; rows: Day[][] };

/** Whoever has a timetable: a student, lecturer, room, course, subject or department. */
type Owner = { id: string; name?: string | null; note: () => Content; meetings: () => Meeting[]; searched?: string };
type Kind = { key: string; one: string; many: string; owners: Map<string, Owner> };

/** What follows the # of a link: the view with its id, then the settings. */
type Address = { view: string; id: string; week?: string; day?: string; layout?: string; order?: string; find?: string };
type View = { label?: string; count?: number; draw: (address: Address) => Content };
