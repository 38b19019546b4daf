// Times and dates. A date is text such as 2027-09-06, reckoned in UTC, so the reader's zone moves nothing.

const MILLISECONDS_A_DAY = 86400000;
const A_MONDAY = "2024-01-01";

/** @type {(options: Intl.DateTimeFormatOptions) => Intl.DateTimeFormat} */
const dateFormat = (options) => new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", ...options });
const weekdayFormat = dateFormat({ weekday: "long" });
const monthFormat = dateFormat({ month: "long" });

/** @type {(date: string, days: number) => string} */
export const later = (date, days) => new Date(Date.parse(date) + days * MILLISECONDS_A_DAY).toISOString().slice(0, 10);

/** @type {(day: string | number) => number} */
export const weekdayOf = (day) => (typeof day === "number" ? day : new Date(day).getUTCDay() || 7);

const weekdayNames = [0, 1, 2, 3, 4, 5, 6].map((days) => weekdayFormat.format(new Date(later(A_MONDAY, days))));

/** @type {(day: string | number) => string} */
export const weekdayName = (day) => weekdayNames[weekdayOf(day) - 1];

/** @type {(date: string) => string} */
export const shortDate = (date) => `${Number(date.slice(8))} ${monthFormat.format(new Date(date)).slice(0, 3)}`;

/** @type {(date: string) => string} */
export const fullDate = (date) => `${shortDate(date)} ${date.slice(0, 4)}`;

/** @type {(day: string | number) => string} */
export const dayName = (day) => (typeof day === "number" ? weekdayName(day) : `${weekdayName(day)} ${fullDate(day)}`);

export const today = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60000).toISOString().slice(0, 10);

/** @type {(text: string) => number} */
export const minutesOf = (text) => 60 * Number(text.slice(0, 2)) + Number(text.slice(3));

/** @type {(minutes: number) => string} */
export const clock = (minutes) => [Math.floor(minutes / 60), minutes % 60].map((n) => String(n).padStart(2, "0")).join(":");

/** @type {(stored: StoredTime) => Time} */
export const timeOf = ([day, starts, ends]) => ({ day, from: minutesOf(starts), to: minutesOf(ends) });

/** @type {(time: Time) => string} */
export const hoursOf = ({ from, to }) => `${clock(from)}\u2013${clock(to)}`;

/** @type {(time: Time) => string} */
export const timeName = (time) => `${dayName(time.day)}, ${hoursOf(time)}`;

/** @type {(a: Time, b: Time) => boolean} */
export const overlap = (a, b) => a.day === b.day && a.from < b.to && b.from < a.to;
