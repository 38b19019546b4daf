-- Making a run, and asking about one. All run with the caller's rights.

CREATE FUNCTION gasched_run(params jsonb DEFAULT '{}')
RETURNS TABLE (run_id bigint, course_id text, defence_id text, meeting integer, slot_id text,
               weekday integer, date date, starts time, ends time, room_id text, seats integer,
               lecturer_ids text[])
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_run(jsonb) IS
    'makes a timetable from your tables, stores it as a run, and returns its rows';

CREATE FUNCTION gasched_rules()
RETURNS TABLE (problem text, rule text, mode text, weight integer, settings jsonb, meaning text)
LANGUAGE c STABLE PARALLEL SAFE ROWS 100 AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_rules() IS
    'every rule of every problem, with its default mode, weight and settings';

CREATE FUNCTION gasched_check(params jsonb DEFAULT '{}')
RETURNS TABLE (severity text, message text, hint text, course_ids text[], defence_ids text[],
               lecturer_ids text[], student_ids text[], room_id text, slot_id text)
LANGUAGE c ROWS 10 AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_check(jsonb) IS
    'every fault in the input, and proofs that no valid timetable exists; it does not search';

CREATE FUNCTION gasched_evaluate(params jsonb, schedule text) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_evaluate(jsonb, text) IS
    'scores a timetable made elsewhere (a relation or a SELECT) and stores it as a run';

CREATE FUNCTION gasched_suggest(run_id bigint, course_id text, meeting integer DEFAULT NULL,
                                max_rows integer DEFAULT 20)
RETURNS TABLE (rank integer, slot_id text, weekday integer, date date, starts time, ends time,
               room_ids text[], lecturer_ids text[], hard_change bigint, soft_change bigint,
               blocking_course_ids text[], blocking_defence_ids text[],
               blocking_lecturer_ids text[], blocking_student_ids text[], reasons text[])
LANGUAGE c ROWS 20 AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_suggest(bigint, text, integer, integer) IS
    'other places for one event of a run, best first, with the change in cost and who is in the way';

