\echo Use "ALTER EXTENSION gasched UPDATE" to load this file. \quit

-- What cannot be generated from sql/parts; make completes it with sql/update.awk. A dump from 0.1.0
-- is restored without this script, so NULL in a new column must mean what 0.1.0 meant.

-- Writers lock these two first, so they can wait for the update but not deadlock with it.
LOCK _gasched.watches, _gasched.requests;

ALTER TABLE _gasched.watches ADD caps jsonb;
ALTER TABLE _gasched.timetables ADD fuller_run_id bigint, ADD shrunk_at timestamptz,
    ADD setback text, ADD setback_at timestamptz, ADD changed_at timestamptz, ADD chain text[];
ALTER TABLE _gasched.submissions ADD caps jsonb, ADD setback text, ADD setback_at timestamptz;
ALTER TABLE _gasched.runs ADD stored_in bigint, ADD revision bigint, ADD revised_at timestamptz,
    ADD n_events bigint, ADD n_places bigint;
ALTER TABLE _gasched.assignments ADD added_in bigint, ADD removed_in bigint;
ALTER TABLE _gasched.history ADD added_in bigint, ADD removed_in bigint;
ALTER TABLE _gasched.violations ADD added_in bigint, ADD removed_in bigint;
ALTER TABLE _gasched.enrolments ADD added_in bigint, ADD removed_in bigint;
ALTER TABLE _gasched.slots ADD added_in bigint, ADD removed_in bigint;
ALTER TABLE _gasched.rooms ADD added_in bigint, ADD removed_in bigint, ADD name text;
ALTER TABLE _gasched.lecturers ADD added_in bigint, ADD removed_in bigint;
ALTER TABLE _gasched.events ADD added_in bigint, ADD removed_in bigint, ADD supervisor_ids text[],
    ADD joint_id text, ADD size_given boolean, ADD shares jsonb, ADD part text, ADD timeless boolean,
    ADD paper_minutes integer[], ADD exact_difficulty double precision, ADD department text;
ALTER TYPE _gasched_sitting ADD ATTRIBUTE joint_id text;
CREATE INDEX ON _gasched.runs (stored_in) WHERE stored_in IS NOT NULL;

CREATE TABLE _gasched.seats (
    run_id bigint NOT NULL,
    course_id text NOT NULL,
    meeting integer,
    room_id text,
    weekday integer NOT NULL,
    date date,
    starts time NOT NULL,
    ends time NOT NULL,
    apart boolean NOT NULL,
    student_ids text[] NOT NULL,
    headcounts integer[],
    extra_seconds integer[],
    added_in bigint,
    removed_in bigint
);

CREATE TABLE _gasched.duties (
    run_id bigint NOT NULL,
    slot_id text NOT NULL,
    room_id text NOT NULL,
    lecturer_id text NOT NULL,
    added_in bigint,
    removed_in bigint
);

CREATE TABLE _gasched.term_days (
    run_id bigint NOT NULL,
    date date NOT NULL,
    week integer NOT NULL,
    runs_as integer NOT NULL,
    added_in bigint,
    removed_in bigint
);

DROP FUNCTION _gasched.add_submission, _gasched.submission, _gasched.queued_login,
    _gasched.save_watch, _gasched.plan_mend, _gasched.plan_triggers, _gasched.end_mend,
    _gasched.check_publishable;

-- @definitions@

GRANT SELECT ON _gasched_revisions, gasched_exam_seats, gasched_exam_doors, gasched_invigilation TO PUBLIC;
GRANT SELECT ON _gasched_seat_lists, gasched_run_term_days, gasched_occurrences, gasched_timetable_occurrences TO PUBLIC;
REVOKE EXECUTE ON FUNCTION _gasched.try_lock_line, _gasched.drop_trigger FROM PUBLIC;
