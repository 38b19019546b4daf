-- The steps of gasched_import('fet', ...).

CREATE FUNCTION _gasched_fet_work_tables(OUT name text, OUT columns text)
RETURNS SETOF record LANGUAGE sql IMMUTABLE PARALLEL SAFE
BEGIN ATOMIC
    VALUES ('fet_nodes', 'node int, depth int, list text, item int, parent int, written text, name text, '
                         'kind text, value text'),
           ('fet_names', 'kind text, name text, place int, node int'),
           ('fet_items', 'item int PRIMARY KEY, type text, label text, fields jsonb'),
           ('fet_refused', 'item int, reason text'),
           ('fet_leaves', 'name text, leaf text'),
           ('fet_activities', 'id text, item int, subject text, duration int, size int, component int'),
           ('fet_traits', 'id text, kind text, name text'),
           ('fet_attends', 'who text, person text, id text'),
           ('fet_constraints', 'item int PRIMARY KEY, type text, label text, who text, mechanism text, rule text, '
                               'weight int, value int, fields jsonb, listed boolean'),
           ('fet_members', 'item int, id text, second boolean, position int'),
           ('fet_people', 'item int, person text'),
           ('fet_times', 'item int, day int, hour int'),
           ('fet_windows', 'item int, day text, starts time, ends time'),
           ('fet_groups', 'group_id text, id text, position int, item int, person text, second boolean'),
           ('fet_week', 'days int, hours int, first int, length int, dated boolean'),
           ('fet_grid', 'day int, hour int, slot_id text, day_name text, hour_name text, day_text text, '
                        'starts time, ends time'),
           ('fet_rooms', 'room_id text, name text, capacity int, building text, parts text[], item int'),
           ('fet_choices', 'id text, room_id text, penalty int');
END;
COMMENT ON FUNCTION _gasched_fet_work_tables() IS 'internal: the tables that last as long as an import from FET';

CREATE FUNCTION _gasched_fet_digest(minutes numeric, lecturers text[], students text[]) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
    SELECT left(encode(sha256(convert_to(jsonb_build_array(
        minutes::integer, ARRAY(SELECT unnest(lecturers) COLLATE "C" ORDER BY 1),
        ARRAY(SELECT unnest(students) COLLATE "C" ORDER BY 1))::text, 'UTF8')), 'hex'), 16)
$$;
COMMENT ON FUNCTION _gasched_fet_digest(numeric, text[], text[]) IS
    'internal: tells whether a course is still its activity';

CREATE FUNCTION _gasched_fet_resolve() RETURNS void
LANGUAGE sql AS $$
    SELECT @extschema@._gasched_fet_activities();
    SELECT @extschema@._gasched_fet_constraints();
    SELECT @extschema@._gasched_fet_week();
    SELECT @extschema@._gasched_fet_list_rooms();
$$;
COMMENT ON FUNCTION _gasched_fet_resolve() IS 'internal: works out what the elements of a FET file refer to';

CREATE FUNCTION _gasched_fet_write(file text) RETURNS jsonb
LANGUAGE sql AS $$
    SELECT @extschema@._gasched_fet_write_courses();
    SELECT @extschema@._gasched_fet_write_rooms();
    SELECT @extschema@._gasched_fet_write_availability();
    SELECT @extschema@._gasched_fet_write_groups();
    SELECT @extschema@._gasched_fet_write_relations();
    SELECT @extschema@._gasched_fet_write_limits();

    -- The lock of a virtual room is whole only with its real rooms.
    WITH room_locks AS (
        SELECT course_id, room_id FROM pins JOIN fet_rooms USING (room_id)
        WHERE parts IS NULL OR course_id IN (SELECT fields ->> 'Activity_Id' FROM fet_constraints
                                             WHERE fields ? 'Real_Room' AND weight IS NULL)
    )
    INSERT INTO fet_file
    SELECT file,
           (SELECT jsonb_agg(jsonb_build_object('slot_id', slot_id, 'starts', starts,
                                                'day', day_name, 'hour', hour_name))
            FROM fet_grid),
           (SELECT jsonb_agg(jsonb_build_object('room_id', room_id, 'name', f.name, 'parts', parts))
            FROM rooms LEFT JOIN fet_rooms f USING (room_id)),
           (SELECT jsonb_agg(jsonb_build_object(
                       'course_id', c.course_id, 'slot_id', p.slot_id, 'room_id', l.room_id,
                       'digest', @extschema@._gasched_fet_digest(c.minutes, a.lecturers, a.students)))
            FROM courses c LEFT JOIN pins p USING (course_id) LEFT JOIN room_locks l USING (course_id) LEFT JOIN (
                SELECT id, array_agg(person) FILTER (WHERE who = 'lecturer') AS lecturers,
                       array_agg(person) FILTER (WHERE who = 'student') AS students
                FROM fet_attends GROUP BY id) a ON a.id = c.course_id);

    -- FET prices a day or run that is too long once, whatever the excess. Only a rule's own costs can
    -- say so, for an excess of up to 16, so the rows of its commonest weight leave the price to it.
    WITH excesses AS (
        SELECT l.ctid AS place, rule, weight, hours FROM limits l, fet_week
        WHERE rule ~ 'max_(daily|consecutive)' AND weight <> 'hard' AND hours - value <= 16
    ), flat AS (
        SELECT rule, hours, mode() WITHIN GROUP (ORDER BY weight COLLATE "C") AS weight
        FROM excesses GROUP BY rule, hours
    ), handed AS (
        UPDATE limits SET weight = NULL WHERE ctid IN (SELECT place FROM excesses JOIN flat USING (rule, weight))
    ), settings (rule, setting) AS (
        VALUES ('slot_length', '{"weight": "hard", "span": "always", "break_minutes": 1}'::jsonb), ('room_penalty', '1')
        UNION ALL
        SELECT rule, jsonb_build_object('limit', hours, 'costs', array_fill(weight::integer, '{16}')) FROM flat
        UNION ALL
        SELECT rule, '{"weight": "off", "per": "period"}' FROM limits, fet_week
        WHERE dated AND rule ~ 'days$|weekly|late_starts|max_rooms'
    )
    SELECT jsonb_build_object(
        'problem', 'course', 'default_rules', false, 'week_starts', 'monday', 'shared_ids', 'separate',
        'rules', (SELECT jsonb_object_agg(rule, setting) FROM settings))
        || COALESCE((SELECT jsonb_build_object('tables', jsonb_object_agg(input, NULL::text)) FROM (
            SELECT 'rooms' WHERE NOT EXISTS (SELECT FROM rooms)
            UNION ALL SELECT 'registrations' WHERE NOT EXISTS (SELECT FROM registrations)) empty (input)
            HAVING count(*) > 0), '{}');
$$;
COMMENT ON FUNCTION _gasched_fet_write(text) IS
    'internal: fills the inputs, and keeps the FET file; returns the parameters';

-- The tables are too new to have statistics, and would be joined by nested loops.
CREATE FUNCTION _gasched_import_fet(content bytea, schema text, options jsonb) RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_nestloop = off SET enable_mergejoin = off
SET jit = off SET work_mem = '64MB' SET max_parallel_workers_per_gather = 0 AS $$
DECLARE
    file CONSTANT text := @extschema@._gasched_xml_text('fet', content, options);
    work record;
    refused text;
    params jsonb;
BEGIN
    PERFORM @extschema@._gasched_enter_schema(schema);
    FOR work IN SELECT * FROM @extschema@._gasched_fet_work_tables() LOOP
        EXECUTE format('CREATE TABLE %I (%s)', work.name, work.columns);
    END LOOP;
    CREATE TABLE fet_file (content text, slots jsonb, rooms jsonb, courses jsonb);
    COMMENT ON TABLE fet_file IS 'the imported file and its names for things, which gasched_export needs';

    PERFORM @extschema@._gasched_fet_read(file);
    PERFORM @extschema@._gasched_refuse_file(code, message, hint) FROM @extschema@._gasched_fet_file_faults(file);
    PERFORM @extschema@._gasched_refuse_file(code, message, hint) FROM @extschema@._gasched_fet_item_faults();
    PERFORM @extschema@._gasched_fet_resolve();

    SELECT string_agg(format('%s (%s)', reason, times), ', ') INTO refused FROM @extschema@._gasched_fet_refuse();
    IF refused IS NOT NULL AND options @> '{"skip_unknown": true}' THEN
        RAISE WARNING USING ERRCODE = 'feature_not_supported', MESSAGE = 'left out what cannot be stated: ' || refused,
            HINT = 'A timetable may break these.';
    ELSIF refused IS NOT NULL THEN
        RAISE feature_not_supported USING MESSAGE = 'the file has what cannot be stated: ' || refused,
            HINT = 'To import the rest, give the option {"skip_unknown": true}.';
    END IF;

    PERFORM @extschema@._gasched_refuse_file(code, message, hint) FROM @extschema@._gasched_fet_choose_rooms();
    params := @extschema@._gasched_fet_write(file);
    EXECUTE (SELECT 'DROP TABLE ' || string_agg(name, ', ') FROM @extschema@._gasched_fet_work_tables());
    RETURN params || jsonb_build_object('schema', schema);
END
$$;
COMMENT ON FUNCTION _gasched_import_fet(bytea, text, jsonb) IS
    'internal: fills a schema''s empty inputs from a FET file';
