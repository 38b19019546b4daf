-- The options of gasched_export: which each format takes, and what their values must be.

CREATE FUNCTION _gasched_export_options(OUT name text, OUT kind text, OUT formats text[])
RETURNS SETOF record LANGUAGE sql IMMUTABLE PARALLEL SAFE
BEGIN ATOMIC
    VALUES ('student', 'id', '{grid,html,ics,csv}'::text[]),
           ('lecturer', 'id', '{grid,html,ics,csv}'),
           ('room', 'id', '{grid,html,ics,csv}'),
           ('course', 'id', '{grid,html,ics,csv}'),
           ('title', 'string', '{grid,html,svg,ics}'),
           ('width', 'number', '{grid}'),
           ('view', 'string', '{html}'),
           ('audience', 'string', '{html}'),
           ('since', 'number', '{html}'),
           ('runs', 'array', '{svg}'),
           ('labels', 'array', '{svg}'),
           ('x', 'string', '{svg}'),
           ('y', 'string', '{svg}'),
           ('time_zone', 'string', '{ics}'),
           ('term_start', 'string', '{ics}'),
           ('term_end', 'string', '{ics}'),
           ('holidays', 'array', '{ics}'),
           ('term', 'string', '{ics}'),
           ('cancellations', 'boolean', '{ics}'),
           ('name', 'string', '{itc2019}'),
           ('weeks', 'number', '{itc2019}'),
           ('delimiter', 'string', '{csv}'),
           ('names', 'boolean', '{csv}'),
           ('bom', 'boolean', '{csv}');
END;
COMMENT ON FUNCTION _gasched_export_options() IS 'internal: the options of each export format';

CREATE FUNCTION _gasched_refuse_option(name text, value jsonb, hint text) RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RAISE invalid_parameter_value USING HINT = hint, MESSAGE = CASE
        WHEN value IS NULL THEN format('export option "%s" is missing', name)
        ELSE format('invalid value for export option "%s": %s', name, left(value::text, 200)) END;
END
$$;
COMMENT ON FUNCTION _gasched_refuse_option(text, jsonb, text) IS
    'internal: raises the error for a wrong or missing export option';

CREATE FUNCTION _gasched_check_options(format text, options jsonb) RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    given record;
BEGIN
    IF jsonb_typeof(options) <> 'object' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'export options must be a JSON object',
            HINT = 'For example: {"room": "A1"}.';
    END IF;
    FOR given IN
        SELECT g.key, g.value, o.kind FROM jsonb_each(options) g
        LEFT JOIN @extschema@._gasched_export_options() o ON o.name = g.key AND format = ANY (o.formats)
    LOOP
        IF given.kind IS NULL THEN
            RAISE invalid_parameter_value USING
                MESSAGE = format('unknown option "%s" for export format "%s"', given.key, format),
                HINT = COALESCE((SELECT 'Its options are ' || string_agg(o.name, ', ') || '.'
                                 FROM @extschema@._gasched_export_options() o
                                 WHERE format = ANY (o.formats)), 'It has no options.');
        ELSIF given.kind = 'id' THEN
            -- Were null to mean "not given", a missing id would hand out everyone's timetable.
            IF jsonb_typeof(given.value) NOT IN ('string', 'number') THEN
                PERFORM @extschema@._gasched_refuse_option(given.key, given.value,
                    'Give one id, as a string or a number.');
            END IF;
        ELSIF jsonb_typeof(given.value) NOT IN (given.kind, 'null') THEN
            PERFORM @extschema@._gasched_refuse_option(given.key, given.value,
                format('Give a JSON %s.', given.kind));
        END IF;
    END LOOP;
END
$$;
COMMENT ON FUNCTION _gasched_check_options(text, jsonb) IS
    'internal: refuses export options that are unknown or of the wrong type';

CREATE FUNCTION _gasched_option_choice(options jsonb, name text, choices text[]) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF options ->> name <> ALL (choices) THEN
        PERFORM @extschema@._gasched_refuse_option(name, options -> name,
            format('Give one of %s.', to_jsonb(choices)));
    END IF;
    RETURN COALESCE(options ->> name, choices[1]);
END
$$;
COMMENT ON FUNCTION _gasched_option_choice(jsonb, text, text[]) IS
    'internal: an export option that is one of some words, by default the first';

CREATE FUNCTION _gasched_option_date(name text, value jsonb) RETURNS date
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- Any other spelling would depend on DateStyle.
    IF value #>> '{}' ~ '^[0-9]{4}-[0-9]{2}-[0-9]{2}$' THEN
        BEGIN
            RETURN (value #>> '{}')::date;
        EXCEPTION WHEN data_exception THEN
            NULL;
        END;
    END IF;
    PERFORM @extschema@._gasched_refuse_option(name, value, 'Give a date, such as "2027-09-06".');
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION _gasched_option_date(text, jsonb) IS 'internal: an export option that is a date';

CREATE FUNCTION _gasched_run_has(run bigint, kind text, id text) RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE
RETURN CASE kind
    WHEN 'student' THEN
        EXISTS (SELECT FROM gasched_run_events e WHERE e.run_id = run AND id = ANY (e.student_ids))
        OR EXISTS (SELECT FROM gasched_enrolments e WHERE e.run_id = run AND e.student_id = id)
        OR EXISTS (SELECT FROM gasched_violations v WHERE v.run_id = run AND id = ANY (v.student_ids))
    WHEN 'lecturer' THEN EXISTS (SELECT FROM gasched_run_lecturers l WHERE l.run_id = run AND l.lecturer_id = id)
    WHEN 'room' THEN EXISTS (SELECT FROM gasched_run_rooms r WHERE r.run_id = run AND r.room_id = id)
    ELSE EXISTS (SELECT FROM gasched_run_events e WHERE e.run_id = run AND e.course_id = id) END;
COMMENT ON FUNCTION _gasched_run_has(bigint, text, text) IS
    'internal: does a run have this student, lecturer, room or course?';

-- Whoever has left still needs the calendar that cancels their events.
CREATE FUNCTION _gasched_unknown_selection(run bigint, options jsonb) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN options - ARRAY(
        SELECT kind FROM unnest('{student,lecturer,room,course}'::text[]) kind
        WHERE CASE WHEN options ? kind THEN @extschema@._gasched_run_has(run, kind, options ->> kind) OR EXISTS (
            SELECT FROM unnest((SELECT r.earlier_runs FROM @extschema@._gasched_revisions r
                                WHERE r.run_id = run)) version
            WHERE @extschema@._gasched_run_has(version, kind, options ->> kind)) END);
END
$$;
COMMENT ON FUNCTION _gasched_unknown_selection(bigint, jsonb) IS
    'internal: the options, without the ids that a run or its earlier versions have';

CREATE FUNCTION _gasched_check_selection(run bigint, options jsonb) RETURNS void
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kind text;
    id text;
BEGIN
    FOREACH kind IN ARRAY ARRAY['student', 'lecturer', 'room', 'course'] LOOP
        id := options ->> kind;
        CONTINUE WHEN id IS NULL OR @extschema@._gasched_run_has(run, kind, id);
        RAISE undefined_object USING MESSAGE = format('run %s has no %s "%s"', run, kind, id),
            HINT = format('Give a %s_id from the input of that run; letter case matters.', kind);
    END LOOP;
END
$$;
COMMENT ON FUNCTION _gasched_check_selection(bigint, jsonb) IS
    'internal: refuses a student, lecturer, room or course that a run does not have';
