-- The csv format: RFC 4180, with the care that spreadsheets need.

-- A spreadsheet runs a cell that starts with = + - or @, quoted or not; an apostrophe stops it.
CREATE FUNCTION _gasched_csv_text(content text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN content ~ E'^(\\s*[-=+@]|[\\t\\r])' THEN '"''' ELSE '"' END
       || replace(NULLIF(content, ''), '"', '""') || '"';
COMMENT ON FUNCTION _gasched_csv_text(text) IS 'internal: text that stays text in a spreadsheet';

CREATE FUNCTION _gasched_export_csv(run gasched_runs, options jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    delimiter CONSTANT text :=
        @extschema@._gasched_option_choice(options, 'delimiter', ARRAY[',', ';', E'\t']);
    names CONSTANT jsonb := @extschema@._gasched_lecturer_names(run.run_id);
    day_order CONSTANT integer[] := @extschema@._gasched_day_order(run.run_id);
    unicode CONSTANT boolean := getdatabaseencoding() IN ('UTF8', 'SQL_ASCII');
    is_named CONSTANT boolean := COALESCE((options ->> 'names')::boolean, false);
    body text;
BEGIN
    IF options -> 'bom' = 'true' AND NOT unicode THEN
        PERFORM @extschema@._gasched_refuse_option('bom', options -> 'bom',
            format('A database in %s cannot hold a byte order mark.', getdatabaseencoding()));
    END IF;

    SELECT string_agg(E'\r\n' || array_to_string(ARRAY[
               @extschema@._gasched_csv_text(s.course_id), @extschema@._gasched_csv_text(s.defence_id),
               @extschema@._gasched_csv_text(s.name), s.meeting::text,
               @extschema@._gasched_csv_text(s.slot_id), @extschema@._gasched_day_name(s.weekday),
               to_char(s.date::timestamp, 'YYYY-MM-DD'),
               @extschema@._gasched_clock(s.starts), @extschema@._gasched_clock(s.ends),
               @extschema@._gasched_csv_text(@extschema@._gasched_weeks_phrase(s.weeks)),
               @extschema@._gasched_csv_text(s.room_ids[s.room]), COALESCE(s.seats[s.room], s.size)::text,
               @extschema@._gasched_csv_text(array_to_string(s.lecturer_ids, '; ')),
               @extschema@._gasched_csv_text(
                   array_to_string(@extschema@._gasched_named(s.lecturer_ids, names), '; '))
           ] || CASE WHEN is_named THEN ARRAY[@extschema@._gasched_csv_text(r.name),
                                              @extschema@._gasched_csv_text(c.department)] END,
           delimiter, ''), '' ORDER BY s.date, day_order[s.weekday], s.starts,
           @extschema@._gasched_natural(COALESCE(s.course_id, s.defence_id)), s.meeting, s.room)
    INTO body
    FROM (SELECT e.*, generate_series(1, greatest(cardinality(e.room_ids), 1)) AS room
          FROM @extschema@._gasched_selected(run.run_id, options) e) s
    LEFT JOIN @extschema@.gasched_run_rooms r ON is_named AND r.run_id = run.run_id AND r.room_id = s.room_ids[s.room]
    LEFT JOIN @extschema@.gasched_run_events c ON is_named AND c.run_id = run.run_id AND c.course_id = s.course_id
    WHERE NOT options ? 'room' OR s.room_ids[s.room] = options ->> 'room';

    -- Without the mark, Excel reads UTF-8 as the local code page.
    RETURN concat(
        CASE WHEN COALESCE((options ->> 'bom')::boolean, unicode AND body ~ '[^[:ascii:]]')
             THEN convert_from(decode('efbbbf', 'hex'), getdatabaseencoding()) END,
        replace('course_id,defence_id,name,meeting,slot_id,day,date,starts,ends,weeks,room_id,seats,'
                'lecturer_ids,lecturer_names' || CASE WHEN is_named THEN ',room_name,department' ELSE '' END,
                ',', delimiter),
        body);
END
$$;
COMMENT ON FUNCTION _gasched_export_csv(gasched_runs, jsonb) IS 'internal: the csv format';
