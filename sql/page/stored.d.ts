// The JSON in a page, as sql/parts/80_page_data.sql and 81_page_planning.sql write it.

/** A date or an ISO weekday, and two times such as 08:00. */
type StoredTime = [day: string | number, starts: string, ends: string];

/** `first` and `last` are student ids. A room is `apart` if it serves only accommodations. */
type Seats = { room: string; taken: number; ends?: string; apart?: true; first?: string; last?: string };

/** `own` has the students whose rooms or end are not the exam's. */
type Exam = { paper?: number; seats?: Seats[]; own?: { rooms: string[]; ends: string; students: string[] }[] };

type Room = { id: string; name?: string; capacity?: number; building?: string };
type Lecturer = { id: string; name?: string; load?: number; least?: number; most?: number };

interface StoredTimetable {
    id: number;
    problem: "course" | "exam" | "teaching" | "defence";
    isWhole: boolean;
    /** For each weekday from Monday, its place in the run's week, from 1. */
    dayOrder: number[];
    /** The slots, or half hours in a run with patterns. */
    periods: StoredTime[];
    termDays: [date: string, week: number, runsAs: number][];
    weekSets: [phrase: string, weeks: number[]][];
    courses: [id: string, name: string | null, subject: string | null, department: string | null,
              size: number | null, joint: string | null][];
    /** `course` and `weekSet` are places in those lists. */
    meetings: [course: number, time: StoredTime | null, weekSet: number | null, rooms: string[],
               lecturers: string[], exam?: Exam][];
    duties: [name: string, time: StoredTime, rooms: string[], lecturers: string[], size: number | null][];
    rooms: Room[];
    lecturers: Lecturer[];
    students: [id: string, headcount: number, courses: number[]][];
}

type Violation = { message: string; cost: number; time?: StoredTime; courses?: string[]; lecturers?: string[];
                   students?: string[]; room?: string };
type Rule = { rule: string; hard: boolean; cost: number; count: number; listed: Violation[] };

/** One side of a change. `day` is a term day, with the weekday that it runs as. */
type Side = { time?: StoredTime; day?: [string, number]; weeks?: string; rooms?: string[]; lecturers?: string[] };
type Change = { course?: string; was: Side; now: Side };
type ChangeKind = { change: string; count: number; listed: Change[] };

interface StoredPlanning {
    cause?: string;
    hasPatterns: boolean;
    rules: Rule[];
    broken: { course: string; time?: StoredTime }[];
    changes?: { since: string; kinds: ChangeKind[] };
}
