-- Empty input tables. They have no foreign keys, so that they load quickly and in any order; a run
-- checks every reference itself.
--
-- A key that is wider than in 0.1.0 keeps the name that it had, for ON CONFLICT ON CONSTRAINT.

CREATE FUNCTION _gasched_create_resource_tables() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE slots (
        slot_id text PRIMARY KEY,
        day text NOT NULL,
        starts time NOT NULL,
        ends time NOT NULL,
        penalty integer,
        seats integer,
        start_penalty integer
    );
    COMMENT ON TABLE slots IS 'the times at which an event can start';
    COMMENT ON COLUMN slots.day IS 'an ISO weekday (1 is Monday), a weekday''s name, or a date';
    COMMENT ON COLUMN slots.penalty IS 'the cost of each event in this slot';
    COMMENT ON COLUMN slots.start_penalty IS 'the cost of each event that begins in this slot';
    COMMENT ON COLUMN slots.seats IS 'how many students can sit exams at once; NULL: no limit';

    CREATE TABLE time_patterns (
        pattern_id text NOT NULL,
        days text NOT NULL,
        starts time NOT NULL,
        ends time NOT NULL,
        weeks integer[],
        penalty integer
    );
    ALTER TABLE time_patterns REPLICA IDENTITY FULL;
    COMMENT ON TABLE time_patterns IS 'the ways to hold a class; a course takes one row of its pattern';
    COMMENT ON COLUMN time_patterns.days IS 'Mon,Wed or MWF';
    COMMENT ON COLUMN time_patterns.weeks IS 'the weeks of the term in which it meets; NULL: all';
    COMMENT ON COLUMN time_patterns.penalty IS 'the cost of each class that is held so';

    CREATE TABLE term_days (
        date date PRIMARY KEY,
        week integer,
        runs_as text
    );
    COMMENT ON TABLE term_days IS 'the dates on which the weekly timetable is taught';
    COMMENT ON COLUMN term_days.week IS 'its teaching week; NULL: counted over the weeks that have such a date';
    COMMENT ON COLUMN term_days.runs_as IS 'the weekday whose timetable it follows; NULL: its own';

    CREATE TABLE rooms (
        room_id text PRIMARY KEY,
        capacity integer NOT NULL,
        features text[],
        building text,
        penalty integer,
        exam_capacity integer,
        name text
    );
    COMMENT ON TABLE rooms IS 'the places where events are held';
    COMMENT ON COLUMN rooms.name IS 'shown beside its id in pages and calendars';
    COMMENT ON COLUMN rooms.features IS 'what the room offers, such as {lab,projector}';
    COMMENT ON COLUMN rooms.penalty IS 'the cost of each event in this room';
    COMMENT ON COLUMN rooms.exam_capacity IS 'its seats in an exam; NULL: its capacity';

    CREATE TABLE room_parts (
        room_id text,
        part_id text,
        PRIMARY KEY (room_id, part_id)
    );
    COMMENT ON TABLE room_parts IS 'halls that divide: using one takes its parts, and the reverse';

    CREATE TABLE travel (
        building text,
        other_building text,
        minutes integer NOT NULL,
        room_id text,
        other_room_id text,
        CONSTRAINT travel_pkey UNIQUE (building, other_building),
        UNIQUE (room_id, other_room_id)
    );
    -- Without a primary key, a publication FOR ALL TABLES would forbid updates and deletions.
    ALTER TABLE travel REPLICA IDENTITY FULL;
    COMMENT ON TABLE travel IS 'the time that it takes to get from one building, or room, to another';

    CREATE TABLE lecturers (
        lecturer_id text PRIMARY KEY,
        name text,
        field text,
        min_load numeric,
        max_load numeric
    );
    COMMENT ON TABLE lecturers IS 'the people who teach, supervise and examine';
    COMMENT ON COLUMN lecturers.min_load IS 'the fewest credits to teach';
    COMMENT ON COLUMN lecturers.max_load IS 'the most credits to teach, or defences to examine';
END
$$;
COMMENT ON FUNCTION _gasched_create_resource_tables() IS
    'internal: creates the inputs about times, places and people in the current schema';

CREATE FUNCTION _gasched_create_course_tables() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE courses (
        course_id text PRIMARY KEY,
        name text,
        subject_id text,
        lecturer_id text,
        size integer,
        meetings integer,
        minutes integer,
        min_days integer,
        features text[],
        weeks integer[],
        credits numeric,
        field text,
        difficulty integer,
        exam_minutes integer,
        needs_room boolean,
        has_exam boolean,
        room_exclusive boolean,
        room_count integer,
        pattern_id text,
        part text,
        parent_class_id text,
        config_id text,
        needs_time boolean,
        department text
    );
    COMMENT ON TABLE courses IS 'the classes to be timetabled, examined or staffed';
    COMMENT ON COLUMN courses.subject_id IS 'shared by parallel classes; NULL: the course_id';
    COMMENT ON COLUMN courses.size IS 'the seats that it needs; NULL: its registrations';
    COMMENT ON COLUMN courses.meetings IS 'how often it meets in a week; NULL: once';
    COMMENT ON COLUMN courses.minutes IS 'the length of a meeting; NULL: one slot';
    COMMENT ON COLUMN courses.min_days IS 'the fewest days over which to spread its meetings';
    COMMENT ON COLUMN courses.features IS 'what its room must offer';
    COMMENT ON COLUMN courses.weeks IS 'the weeks of the term in which it meets; NULL: all';
    COMMENT ON COLUMN courses.credits IS 'what it adds to its lecturer''s load; NULL: 1';
    COMMENT ON COLUMN courses.difficulty IS 'of its exam, from 1 to 10; NULL: 5';
    COMMENT ON COLUMN courses.exam_minutes IS 'the length of its exam; NULL: one slot';
    COMMENT ON COLUMN courses.needs_room IS 'false for a course that is held elsewhere or online';
    COMMENT ON COLUMN courses.has_exam IS 'false for a course without an exam';
    COMMENT ON COLUMN courses.room_exclusive IS 'true for an exam that must not share a room';
    -- The loader knows the column for gasched's by these words: see src/pg/load/additions.c.
    COMMENT ON COLUMN courses.room_count IS 'how many rooms a meeting takes at once; NULL: 1';
    COMMENT ON COLUMN courses.pattern_id IS 'its ways to be held, in place of slots and meetings';
    COMMENT ON COLUMN courses.part IS 'such as lecture or lab: a student takes one class of each';
    COMMENT ON COLUMN courses.parent_class_id IS 'who takes this class takes that one too';
    COMMENT ON COLUMN courses.config_id IS 'one of its subject''s alternative sets of classes; NULL: in all';
    COMMENT ON COLUMN courses.needs_time IS 'false for a class that has students, but no time or room';
    COMMENT ON COLUMN courses.department IS 'whose timetable it is part of, on the exported page';

    CREATE TABLE meetings (
        course_id text,
        meeting integer,
        minutes integer,
        features text[],
        weeks integer[],
        PRIMARY KEY (course_id, meeting)
    );
    COMMENT ON TABLE meetings IS 'where one meeting differs from its course';
    COMMENT ON COLUMN meetings.meeting IS 'its number, from 1 to the course''s meetings';

    CREATE TABLE registrations (
        student_id text,
        course_id text,
        headcount integer,
        PRIMARY KEY (student_id, course_id)
    );
    COMMENT ON TABLE registrations IS 'who takes each course';
    COMMENT ON COLUMN registrations.headcount IS 'the people that a cohort stands for; NULL: 1';

    CREATE TABLE course_lecturers (
        course_id text,
        lecturer_id text,
        share numeric,
        PRIMARY KEY (course_id, lecturer_id)
    );
    COMMENT ON TABLE course_lecturers IS 'further lecturers of a course';
    COMMENT ON COLUMN course_lecturers.share IS 'their part of its credits, from 0 to 1; NULL: all';

    CREATE TABLE course_rooms (
        course_id text NOT NULL,
        room_id text NOT NULL,
        penalty integer,
        meeting integer,
        CONSTRAINT course_rooms_pkey UNIQUE NULLS NOT DISTINCT (course_id, room_id, meeting)
    );
    ALTER TABLE course_rooms REPLICA IDENTITY FULL;
    COMMENT ON TABLE course_rooms IS 'the only rooms that a listed course may use';
    COMMENT ON COLUMN course_rooms.penalty IS 'the cost of each of its meetings in this room';
    COMMENT ON COLUMN course_rooms.meeting IS 'a meeting with rooms of its own; NULL: all others';

    CREATE TABLE pins (
        course_id text,
        defence_id text,
        meeting integer,
        slot_id text,
        room_id text,
        lecturer_id text,
        day text,
        days text,
        starts time
    );
    ALTER TABLE pins REPLICA IDENTITY FULL;
    COMMENT ON TABLE pins IS 'the slot, room or lecturer of a course or defence that never moves';
    COMMENT ON COLUMN pins.day IS 'with starts, in place of slot_id';
    COMMENT ON COLUMN pins.days IS 'in place of day, for a meeting on each: Mon,Wed or MWF';

    CREATE TABLE requests (
        student_id text,
        subject_id text,
        headcount integer,
        required boolean,
        weight integer,
        PRIMARY KEY (student_id, subject_id)
    );
    COMMENT ON TABLE requests IS 'what a student could take, in any one of its parallel classes';
    COMMENT ON COLUMN requests.headcount IS 'the people that a cohort stands for; NULL: 1';
    COMMENT ON COLUMN requests.required IS 'true where the student must get it, even with a clash';
    COMMENT ON COLUMN requests.weight IS 'multiplies the cost of not getting it; NULL: 1';

    CREATE TABLE course_students (
        course_id text,
        student_id text,
        PRIMARY KEY (course_id, student_id)
    );
    COMMENT ON TABLE course_students IS 'the only students who may be given a listed class';

    CREATE TABLE prerequisites (
        subject_id text,
        requires_id text,
        PRIMARY KEY (subject_id, requires_id)
    );
    COMMENT ON TABLE prerequisites IS 'subjects that nobody takes in the same term';
END
$$;
COMMENT ON FUNCTION _gasched_create_course_tables() IS
    'internal: creates the inputs about courses in the current schema';

CREATE FUNCTION _gasched_create_wish_tables() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE course_groups (
        group_id text NOT NULL,
        course_id text NOT NULL,
        meeting integer,
        position integer,
        UNIQUE NULLS NOT DISTINCT (group_id, course_id, meeting)
    );
    ALTER TABLE course_groups REPLICA IDENTITY FULL;
    COMMENT ON TABLE course_groups IS 'named sets of courses or meetings';
    COMMENT ON COLUMN course_groups.meeting IS 'NULL: all of the course''s';
    COMMENT ON COLUMN course_groups.position IS 'its place, for the relations that give an order';

    CREATE TABLE availability (
        slot_id text,
        level text NOT NULL,
        lecturer_id text,
        room_id text,
        course_id text,
        student_id text,
        group_id text,
        day text,
        starts time,
        ends time,
        weeks integer[],
        weight text,
        at_start boolean,
        degree numeric,
        CONSTRAINT availability_lecturer_id_room_id_course_id_student_id_slot__key
        UNIQUE NULLS NOT DISTINCT (lecturer_id, room_id, course_id, student_id, group_id, slot_id,
                                   day, starts, ends, weeks, weight, at_start)
    );
    ALTER TABLE availability REPLICA IDENTITY FULL;
    COMMENT ON TABLE availability IS 'how well a time suits a lecturer, room, course, student or group';
    COMMENT ON COLUMN availability.level IS 'no, low, normal or high; no row means normal';
    COMMENT ON COLUMN availability.day IS 'with starts and ends, in place of slot_id; NULL: every day';
    COMMENT ON COLUMN availability.weight IS 'the cost of each slot taken, or hard; NULL: that of the rule';
    COMMENT ON COLUMN availability.at_start IS 'true: it is only about meetings that begin then';
    COMMENT ON COLUMN availability.degree IS 'for algorithm long2016: how well a lecturer likes it, from 0 to 1';

    CREATE TABLE limits (
        rule text NOT NULL,
        value integer,
        lecturer_id text,
        student_id text,
        room_id text,
        group_id text,
        weight text,
        unit text,
        starts time,
        ends time,
        minutes integer,
        day text,
        CONSTRAINT limits_lecturer_id_student_id_rule_key
        UNIQUE NULLS NOT DISTINCT (lecturer_id, student_id, room_id, group_id, rule, weight, unit,
                                   starts, ends, minutes, day)
    );
    ALTER TABLE limits REPLICA IDENTITY FULL;
    COMMENT ON TABLE limits IS 'a lecturer''s, student''s, room''s or group''s own limit for a rule';
    COMMENT ON COLUMN limits.rule IS 'a rule of gasched_rules(), such as lecturer_max_days';
    COMMENT ON COLUMN limits.group_id IS 'beside another owner: only their meetings in the group count';
    COMMENT ON COLUMN limits.weight IS 'a number or hard; NULL: that of the rule';
    COMMENT ON COLUMN limits.unit IS 'slots or minutes; NULL: that of the rule';

    CREATE TABLE relations (
        course_id text,
        other_id text,
        kind text NOT NULL,
        weight integer,
        group_id text,
        other_group_id text,
        meeting integer,
        other_meeting integer,
        at_least integer,
        at_most integer,
        shared text,
        CONSTRAINT relations_pkey
        UNIQUE NULLS NOT DISTINCT (course_id, other_id, kind, group_id, other_group_id, meeting,
                                   other_meeting, at_least, at_most, shared)
    );
    ALTER TABLE relations REPLICA IDENTITY FULL;
    COMMENT ON TABLE relations IS 'how the times or rooms of two courses, or of groups, are tied';
    COMMENT ON COLUMN relations.kind IS 'such as same_time, before, days_apart or same_room';
    COMMENT ON COLUMN relations.weight IS 'the cost of each pair that breaks it; NULL: it is hard';
    COMMENT ON COLUMN relations.shared IS 'students or lecturers: only pairs with one in common';
END
$$;
COMMENT ON FUNCTION _gasched_create_wish_tables() IS
    'internal: creates the inputs about groups, availability, limits and relations in the current schema';

CREATE FUNCTION _gasched_create_staffing_tables() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE expertise (
        lecturer_id text,
        subject_id text,
        level text NOT NULL,
        priority integer NOT NULL DEFAULT 1,
        PRIMARY KEY (lecturer_id, subject_id)
    );
    COMMENT ON TABLE expertise IS 'the subjects that a lecturer can teach';
    COMMENT ON COLUMN expertise.level IS 'major or minor';
    COMMENT ON COLUMN expertise.priority IS 'the lecturer''s order within a level; 1 is first';

    CREATE TABLE defences (
        defence_id text PRIMARY KEY,
        student_id text,
        field text,
        minutes integer,
        examiners integer
    );
    COMMENT ON TABLE defences IS 'the thesis defences to be scheduled';
    COMMENT ON COLUMN defences.minutes IS 'its length; NULL: one slot';
    COMMENT ON COLUMN defences.examiners IS 'how many in all, fixed ones included; NULL: 3';

    CREATE TABLE committees (
        defence_id text,
        lecturer_id text,
        role text,
        PRIMARY KEY (defence_id, lecturer_id, role)
    );
    COMMENT ON TABLE committees IS 'the people already tied to a defence';
    COMMENT ON COLUMN committees.role IS 'supervisor, examiner (fixed) or previous_examiner';

    CREATE TABLE field_distances (
        field text,
        other_field text,
        distance integer NOT NULL,
        PRIMARY KEY (field, other_field)
    );
    COMMENT ON TABLE field_distances IS 'how far a lecturer''s field is from a course''s or thesis''s';
    COMMENT ON COLUMN field_distances.field IS 'that of the course or thesis';
    COMMENT ON COLUMN field_distances.other_field IS 'that of the lecturer';
END
$$;
COMMENT ON FUNCTION _gasched_create_staffing_tables() IS
    'internal: creates the inputs about expertise and defences in the current schema';

CREATE FUNCTION _gasched_create_exam_tables() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE exam_papers (
        course_id text,
        paper integer,
        minutes integer,
        PRIMARY KEY (course_id, paper)
    );
    COMMENT ON TABLE exam_papers IS 'the sittings of an exam that has several';
    COMMENT ON COLUMN exam_papers.paper IS 'its number, from 1';
    COMMENT ON COLUMN exam_papers.minutes IS 'its length; NULL: the course''s exam_minutes';

    CREATE TABLE exam_accommodations (
        student_id text NOT NULL,
        course_id text,
        extra_percent integer,
        features text[],
        alone boolean,
        UNIQUE NULLS NOT DISTINCT (student_id, course_id)
    );
    ALTER TABLE exam_accommodations REPLICA IDENTITY FULL;
    COMMENT ON TABLE exam_accommodations IS 'a student''s extra time, kind of room, or room alone';
    COMMENT ON COLUMN exam_accommodations.course_id IS 'NULL: all the student''s exams';
    COMMENT ON COLUMN exam_accommodations.features IS 'what the student''s room must offer';

    CREATE TABLE invigilators (
        lecturer_id text PRIMARY KEY,
        max_duties integer
    );
    COMMENT ON TABLE invigilators IS 'the people who can invigilate';
    COMMENT ON COLUMN invigilators.max_duties IS 'the most slots in which they do; NULL: no limit';
END
$$;
COMMENT ON FUNCTION _gasched_create_exam_tables() IS
    'internal: creates the inputs about papers, accommodations and invigilators in the current schema';

-- It has no SET clause of its own, so the path lasts until the calling function, which has, returns.
CREATE FUNCTION _gasched_enter_schema(schema text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    IF schema IS NULL OR schema = '' OR schema <> schema::name::text THEN
        RAISE invalid_schema_name USING
            MESSAGE = format('%L cannot be the name of a schema', schema),
            HINT = 'Give a name of 1 to 63 bytes.';
    END IF;
    IF schema <> 'pg_temp' AND NOT EXISTS (SELECT FROM pg_namespace n WHERE n.nspname = schema) THEN
        EXECUTE format('CREATE SCHEMA %I', schema);
    END IF;
    PERFORM set_config('search_path', format('%I, pg_temp', schema), true);
    -- The path skips a schema that cannot be used, and tables would land in pg_temp.
    IF schema NOT IN ('pg_temp', current_schema()) THEN
        RAISE insufficient_privilege USING MESSAGE = format('permission denied for schema %I', schema);
    END IF;
END
$$;
COMMENT ON FUNCTION _gasched_enter_schema(text) IS
    'internal: makes a schema, created if need be, the current one';

CREATE FUNCTION gasched_create_tables(schema text DEFAULT pg_catalog.current_schema()) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM @extschema@._gasched_enter_schema(schema);
    PERFORM @extschema@._gasched_create_resource_tables();
    PERFORM @extschema@._gasched_create_course_tables();
    PERFORM @extschema@._gasched_create_wish_tables();
    PERFORM @extschema@._gasched_create_staffing_tables();
    PERFORM @extschema@._gasched_create_exam_tables();
EXCEPTION WHEN duplicate_table THEN
    RAISE duplicate_table USING
        MESSAGE = format('%s in schema "%s"', SQLERRM, schema),
        HINT = 'Name a new schema. Tables that you already have can be scheduled as they are.';
END
$$;
COMMENT ON FUNCTION gasched_create_tables(text) IS
    'creates every input table, empty, in a schema that is created if need be';
