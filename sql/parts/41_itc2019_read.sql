-- From an instance of ITC-2019 to its elements, and what is wrong with them. As FET's import does,
-- this one works in the new schema, in tables that it drops at the end.

-- Each element, by where it stands, with its attributes. One that ends in ? may be absent.
CREATE FUNCTION _gasched_itc2019_grammar(OUT kind text, OUT place text, OUT attributes text[])
RETURNS SETOF record LANGUAGE sql IMMUTABLE PARALLEL SAFE
BEGIN ATOMIC
    VALUES ('problem', '0 /problem', '{name,nrDays,nrWeeks,slotsPerDay}'::text[]),
           ('optimization', '1 problem/optimization', '{time,room,distribution,student}'),
           ('list', '1 problem/rooms', '{}'),
           ('list', '1 problem/courses', '{}'),
           ('list', '1 problem/distributions', '{}'),
           ('list', '1 problem/students', '{}'),
           ('room', '2 rooms/room', '{id,capacity}'),
           ('travel', '3 room/travel', '{room,value}'),
           ('unavailable', '3 room/unavailable', '{days,start,length,weeks}'),
           ('course', '2 courses/course', '{id}'),
           ('config', '3 course/config', '{id}'),
           ('subpart', '4 config/subpart', '{id}'),
           ('class', '5 subpart/class', '{id,limit,parent?,room?}'),
           ('choice', '6 class/room', '{id,penalty?}'),
           ('time', '6 class/time', '{days,start,length,weeks,penalty?}'),
           ('distribution', '2 distributions/distribution', '{type,required?,penalty?}'),
           ('member', '3 distribution/class', '{id}'),
           ('student', '2 students/student', '{id}'),
           ('request', '3 student/course', '{id}');
END;
COMMENT ON FUNCTION _gasched_itc2019_grammar() IS 'internal: the elements of an ITC-2019 instance';

-- A type is a kind of relation or the rule of a limit.
CREATE FUNCTION _gasched_itc2019_types(OUT type text, OUT numbers integer, OUT relation text, OUT rule text)
RETURNS SETOF record LANGUAGE sql IMMUTABLE PARALLEL SAFE
BEGIN ATOMIC
    VALUES ('SameStart', 0, 'same_start', NULL), ('SameTime', 0, 'same_hours', NULL),
           ('DifferentTime', 0, 'different_hours', NULL), ('SameDays', 0, 'same_day', NULL),
           ('DifferentDays', 0, 'different_day', NULL), ('SameWeeks', 0, 'same_weeks', NULL),
           ('DifferentWeeks', 0, 'different_weeks', NULL), ('SameRoom', 0, 'same_room', NULL),
           ('DifferentRoom', 0, 'different_room', NULL), ('Overlap', 0, 'overlap', NULL),
           ('NotOverlap', 0, 'different_time', NULL), ('SameAttendees', 0, 'same_attendees', NULL),
           ('Precedence', 0, 'precedes', NULL), ('WorkDay', 1, 'within_minutes', NULL),
           ('MinGap', 1, 'minutes_apart_if_same_day', NULL), ('MaxDays', 1, NULL, 'group_max_days'),
           ('MaxDayLoad', 1, NULL, 'group_max_daily_sum'), ('MaxBreaks', 2, NULL, 'group_max_breaks'),
           ('MaxBlock', 2, NULL, 'group_max_block');
END;
COMMENT ON FUNCTION _gasched_itc2019_types() IS 'internal: the distributions of ITC-2019';

CREATE FUNCTION _gasched_outline_xml(file text)
RETURNS TABLE (node integer, item integer, parent integer, place text, tag text)
AS 'MODULE_PATHNAME', 'gasched_outline_xml' LANGUAGE c IMMUTABLE STRICT;
COMMENT ON FUNCTION _gasched_outline_xml(text) IS 'internal: every element of a well-formed XML text, in order';

-- The tags are parsed inside the first, which may declare namespaces. One column has all the attributes:
-- "name=value", with a tab after each. The grammar allows five, and a sixth is read only to be refused.
CREATE FUNCTION _gasched_itc2019_attributes(tags text[]) RETURNS TABLE (tag text, attributes text)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    attributes_path CONSTANT text := (
        SELECT format('concat(%s)', string_agg(format(E'name(@*[%s]), "=", @*[%1$s], "\t"', n), ', '))
        FROM generate_series(1, 6) n);
    document CONSTANT text := format('<%s><%s/></%s>', tags[1], array_to_string(tags, '/><'),
                                     substring(tags[1] FROM E'^[^ \t\r\n]*'));
BEGIN
    RETURN QUERY
    SELECT t.tag, x.attributes FROM unnest(tags) WITH ORDINALITY t (tag, number)
    JOIN XMLTABLE('/*/*' PASSING XMLPARSE(DOCUMENT document) COLUMNS
        number FOR ORDINALITY, attributes text PATH attributes_path) x ON x.number = t.number;
END
$$;
COMMENT ON FUNCTION _gasched_itc2019_attributes(text[]) IS 'internal: parses the tags of an ITC-2019 file';

CREATE FUNCTION _gasched_itc2019_check_xml(file text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    detail text;
BEGIN
    PERFORM XMLPARSE(DOCUMENT file);
EXCEPTION
    WHEN feature_not_supported THEN
        RAISE feature_not_supported USING
            MESSAGE = 'this server cannot read ITC-2019 files: it was built without XML',
            HINT = 'Import on a server built --with-libxml, and copy the schema from there.';
    WHEN invalid_xml_document OR invalid_xml_content THEN
        GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
        RAISE bad_copy_file_format USING
            MESSAGE = 'the file is not well-formed XML: ' || split_part(detail, chr(10), 1),
            HINT = 'The file may have been cut short.';
END
$$;
COMMENT ON FUNCTION _gasched_itc2019_check_xml(text) IS 'internal: refuses a file that is not well-formed';

-- Most elements are written just as many others are. Each such form is parsed and checked once, and
-- is numbered by the first element that has it.
CREATE FUNCTION _gasched_itc2019_read(file text) RETURNS void
LANGUAGE sql AS $$
    SELECT @extschema@._gasched_itc2019_check_xml(file);

    WITH elements AS MATERIALIZED (
        SELECT node, item, parent, place COLLATE "C", tag COLLATE "C" FROM @extschema@._gasched_outline_xml(file)
    ), spellings AS MATERIALIZED (
        SELECT min(node) AS node, place, tag FROM elements GROUP BY place, tag
    ), forms AS MATERIALIZED (
        SELECT node, place, tag, attributes, min(node) OVER (PARTITION BY attributes COLLATE "C", place) AS form
        FROM spellings JOIN @extschema@._gasched_itc2019_attributes(
            ARRAY(SELECT tag FROM spellings GROUP BY tag ORDER BY min(node))) USING (tag)
    ), kept AS (
        INSERT INTO itc_forms
        SELECT form, kind, place, (
            SELECT COALESCE(jsonb_object_agg(split_part(pair, '=', 1), substr(pair, strpos(pair, '=') + 1)), '{}')
            FROM string_to_table(f.attributes, E'\t') pair WHERE pair NOT IN ('', '='))
        FROM forms f LEFT JOIN @extschema@._gasched_itc2019_grammar() g USING (place) WHERE node = form
    )
    INSERT INTO itc_nodes SELECT e.node, f.form, e.item, e.parent FROM elements e JOIN forms f USING (place, tag);

    INSERT INTO itc_items
    SELECT n.node, n.item, n.parent, f.form, f.kind, f.given ->> 'id', f.given
    FROM itc_nodes n JOIN itc_forms f USING (form)
    WHERE f.kind IN ('room', 'course', 'config', 'subpart', 'class', 'distribution', 'student');
$$;
COMMENT ON FUNCTION _gasched_itc2019_read(text) IS 'internal: reads an ITC-2019 file into the tables of an import';

-- As "<time> in <class id="7">". A distribution has no id, and is named by its number.
-- The SET keeps it from being inlined, which would look for the tables when the caller is planned.
CREATE FUNCTION _gasched_itc2019_label(element integer) RETURNS text
LANGUAGE sql STABLE SET jit = off AS $$
    SELECT string_agg(CASE WHEN f.kind = 'distribution' THEN format('<distribution> number %s', (
                               SELECT count(*) FROM itc_items i WHERE i.kind = f.kind AND i.node <= n.node))
                           ELSE format('<%s%s>', left(split_part(f.place, '/', 2), 60),
                                       ' id="' || left(f.given ->> 'id', 60) || '"') END,
                      ' in ' ORDER BY n.node DESC)
    FROM itc_nodes n JOIN itc_forms f USING (form)
    WHERE n.node IN (element, (SELECT parent FROM itc_nodes WHERE node = element))
$$;
COMMENT ON FUNCTION _gasched_itc2019_label(integer) IS 'internal: names an element of an ITC-2019 file';

CREATE FUNCTION _gasched_itc2019_form_faults(OUT node integer, OUT fault text, OUT hint text)
RETURNS SETOF record LANGUAGE sql AS $$
    WITH expected AS MATERIALIZED (
        SELECT place, rtrim(attribute, '?') AS name, attribute LIKE '%?' AS optional
        FROM @extschema@._gasched_itc2019_grammar(), unnest(attributes) attribute
    ), given AS MATERIALIZED (
        SELECT min(form) AS form, kind, place, key COLLATE "C" AS name, value COLLATE "C"
        FROM itc_forms, jsonb_each_text(given) WHERE kind IS NOT NULL GROUP BY 5, 4, place, kind
    ), problem AS (
        SELECT min(value) FILTER (WHERE name = 'nrDays' AND value ~ '^[1-7]$') AS days,
               min(value) FILTER (WHERE name = 'nrWeeks' AND value ~ '^[0-9]{1,2}$') AS weeks
        FROM given WHERE kind = 'problem'
    ), shapes (name, pattern, wanted) AS (
        VALUES ('name', '^', ''), ('type', '^', ''), ('nrDays', '^[1-7]$', 'a number from 1 to 7'),
               ('nrWeeks', '^([1-9]|[1-5][0-9]|6[0-4])$', 'a number from 1 to 64'),
               ('slotsPerDay', '^288$', '288: a slot is 5 minutes'),
               ('id', '^[A-Za-z0-9_.:-]+$', 'an id of up to 60 letters, digits and _.:-'),
               ('flag', '^(true|false)$', 'true or false'),
               ('slots', '^[0-9]{1,4}$', 'a whole number from 0 to 9999'),
               ('length', '^[1-9][0-9]{0,3}$', 'a whole number from 1 to 9999'),
               ('number', '^[0-9]{1,6}$', 'a whole number from 0 to 999999')
        UNION ALL
        SELECT name, format('^[01]{%s}$', COALESCE(size, '0,')), format('%s digits, each 0 or 1', size)
        FROM problem, LATERAL (VALUES ('days', days), ('weeks', weeks)) s (name, size)
    )
    SELECT form, CASE form WHEN 1 THEN 'is the file''s root, which must be <problem>' ELSE 'does not belong there' END,
           CASE WHEN place = '0 /solution' THEN 'Give the instance, not a solution.' ELSE 'Delete it, or correct it.' END
    FROM itc_forms WHERE kind IS NULL
    UNION ALL
    SELECT form, format('has the unknown attribute "%s"', left(name, 60)), 'Delete it, or correct it.'
    FROM given g LEFT JOIN expected e USING (place, name) WHERE e.name IS NULL AND (kind <> 'problem' OR name NOT LIKE 'xsi:%')
    UNION ALL
    SELECT form, format('lacks the attribute "%s"', name), 'Give it.'
    FROM itc_forms JOIN expected USING (place) WHERE NOT optional AND NOT given ? name
    UNION ALL
    SELECT form, format('has %s="%s"', g.name, left(value, 100)), format('Give %s.', wanted)
    FROM given g JOIN expected USING (place, name) JOIN shapes s ON s.name = CASE
        WHEN g.name = 'parent' OR (g.kind, g.name) = ('travel', 'room') THEN 'id'
        WHEN g.name = 'required' OR (g.kind, g.name) = ('class', 'room') THEN 'flag'
        WHEN g.name IN ('start', 'value') THEN 'slots'
        WHEN g.kind = 'optimization' OR g.name IN ('capacity', 'limit', 'penalty') THEN 'number'
        ELSE g.name END
    WHERE value !~ pattern OR s.name = 'id' AND length(value) > 60
    UNION ALL
    SELECT 1, format('has %s <optimization> elements', count(*)), 'Give one, with the four weights.'
    FROM itc_nodes JOIN itc_forms USING (form) WHERE kind = 'optimization'
    HAVING count(*) <> 1 AND EXISTS (SELECT FROM itc_forms WHERE kind = 'problem')
$$;
COMMENT ON FUNCTION _gasched_itc2019_form_faults() IS 'internal: the elements of an ITC-2019 file that are ill-formed';

CREATE FUNCTION _gasched_itc2019_resolve() RETURNS void
LANGUAGE sql AS $$
    INSERT INTO itc2019_file
    SELECT convert_from(convert_to(given ->> 'name', getdatabaseencoding()), 'UTF8'),
           (given ->> 'nrDays')::integer, (given ->> 'nrWeeks')::integer
    FROM itc_forms WHERE kind = 'problem';

    INSERT INTO itc_distributions
    SELECT i.node, format('%s %s', split_part(i.given ->> 'type', '(', 1), row_number() OVER (ORDER BY i.node)),
           t.relation, t.rule, m[2]::integer, m[3]::integer,
           CASE WHEN i.given ->> 'required' = 'true' THEN NULL
                ELSE COALESCE((i.given ->> 'penalty')::bigint, 0)
                     * (SELECT (given ->> 'distribution')::bigint FROM itc_forms WHERE kind = 'optimization') END
    FROM itc_items i
    CROSS JOIN regexp_match(i.given ->> 'type', '^([A-Za-z]+)(?:[(] *([0-9]{1,5}) *(?:, *([0-9]{1,5}) *)?[)])?$') m
    LEFT JOIN @extschema@._gasched_itc2019_types() t ON (t.type, t.numbers) = (m[1], num_nonnulls(m[2], m[3]))
    WHERE i.kind = 'distribution';

    -- A solution names a time by its days, start and weeks.
    WITH named AS MATERIALIZED (
        SELECT form, kind, id, min(form) OVER (PARTITION BY
                   concat_ws(' ', kind, id, given ->> 'days', (given ->> 'start')::integer, given ->> 'weeks') COLLATE "C"
               ) AS namesake
        FROM itc_forms, COALESCE(given ->> 'id', given ->> 'room') id
        WHERE kind IN ('time', 'choice', 'member', 'request', 'travel')
    )
    INSERT INTO itc_entries
    SELECT n.node, n.parent, f.form, f.kind, f.id, n.node > min(n.node) OVER (PARTITION BY n.parent, f.namesake)
    FROM itc_nodes n JOIN named f USING (form);

    -- How far a subpart is below the parents of its classes, and so on up.
    WITH RECURSIVE below AS (
        SELECT DISTINCT c.parent AS subpart, p.parent AS above
        FROM itc_items c JOIN itc_items p ON p.kind = 'class' AND p.id = c.given ->> 'parent' WHERE c.kind = 'class'
    ), levels (subpart, level) AS (
        SELECT node, 0 FROM itc_items WHERE kind = 'subpart'
        UNION
        SELECT b.subpart, l.level + 1 FROM levels l JOIN below b ON b.above = l.subpart WHERE l.level < 64
    )
    INSERT INTO itc_parts
    SELECT s.node, s.parent, max(l.level), row_number() OVER (PARTITION BY s.parent ORDER BY max(l.level), s.node)
    FROM itc_items s JOIN levels l ON l.subpart = s.node GROUP BY s.node, s.parent;
$$;
COMMENT ON FUNCTION _gasched_itc2019_resolve() IS 'internal: works out what the elements of an ITC-2019 file mean';

CREATE FUNCTION _gasched_itc2019_sense_faults(OUT node integer, OUT fault text, OUT hint text)
RETURNS SETOF record LANGUAGE sql AS $$
    WITH classes AS MATERIALIZED (
        SELECT c.node, c.id, c.given, c.parent AS subpart, p.config, e.times, e.rooms
        FROM itc_items c JOIN itc_parts p ON p.subpart = c.parent LEFT JOIN (
            SELECT parent, bool_or(kind = 'time') AS times, bool_or(kind = 'choice') AS rooms
            FROM itc_entries GROUP BY parent) e ON e.parent = c.node
    )
    SELECT 1, 'has no <class>', 'Give at least one.' WHERE NOT EXISTS (SELECT FROM classes)
    UNION ALL
    SELECT max(node), format('is not the only %s with that id', kind), 'Give each its own.'
    FROM itc_items WHERE kind IN ('room', 'course', 'class', 'student') GROUP BY kind, id HAVING count(*) > 1
    UNION ALL
    SELECT max(node), 'is not the only config with that id', 'Give each its own.'
    FROM itc_items WHERE kind = 'config' GROUP BY parent, id HAVING count(*) > 1
    UNION ALL
    SELECT i.node, 'is empty', 'A course needs a config, a config a subpart, and a subpart a class.'
    FROM itc_items i LEFT JOIN itc_items c ON c.parent = i.node
    WHERE i.kind IN ('course', 'config', 'subpart') AND c.node IS NULL
    UNION ALL
    SELECT e.node, format('names the %s "%s", which the file does not have', k.named, e.id), 'Add it, or correct the id.'
    FROM itc_entries e
    JOIN (VALUES ('choice', 'room'), ('travel', 'room'), ('member', 'class'), ('request', 'course')) k (kind, named)
      USING (kind)
    LEFT JOIN itc_items i ON (i.kind, i.id) = (k.named, e.id) WHERE i.node IS NULL
    UNION ALL
    SELECT e.node, 'leads to the room itself', 'Delete it.'
    FROM itc_entries e JOIN itc_items r ON (r.node, r.id) = (e.parent, e.id) JOIN itc_forms f ON f.form = e.form
    WHERE e.kind = 'travel' AND f.given ->> 'value' ~ '[1-9]'
    UNION ALL
    SELECT form, 'has no day or no week', 'Put a 1 in each of days and weeks.'
    FROM itc_forms WHERE kind = 'time' AND (given ->> 'days' NOT LIKE '%1%' OR given ->> 'weeks' NOT LIKE '%1%')
    UNION ALL
    SELECT form, 'ends after midnight', 'Its start and length may add up to 288.'
    FROM itc_forms WHERE kind = 'time' AND (given ->> 'start')::integer + (given ->> 'length')::integer > 288
    UNION ALL
    SELECT node, 'has no <time>', 'Give at least one.' FROM classes WHERE times IS NOT TRUE
    UNION ALL
    SELECT node, CASE WHEN rooms THEN 'has room="false", but lists rooms' ELSE 'has no <room>' END,
           'List its rooms, or else give it room="false".'
    FROM classes WHERE (rooms IS TRUE) = (given @> '{"room": "false"}')
    UNION ALL
    SELECT c.node, format('has the parent "%s", which is no class of another subpart of its config', c.given ->> 'parent'),
           'Correct the id.'
    FROM classes c LEFT JOIN classes p ON p.id = c.given ->> 'parent' AND p.config = c.config AND p.subpart <> c.subpart
    WHERE c.given ? 'parent' AND p.node IS NULL
    UNION ALL
    SELECT config, 'has more than 64 subparts', 'Merge some.' FROM itc_parts WHERE position = 65
    UNION ALL
    SELECT max(c.node), 'has parents that lead from a subpart back to itself', 'Let parents lead one way.'
    FROM itc_parts p JOIN classes c USING (subpart) WHERE p.level = 64 GROUP BY p.config
    UNION ALL
    SELECT node, format('has the unknown type "%s"', left(given ->> 'type', 100)),
           'Give one of the nineteen types with its numbers, such as SameTime, MinGap(6) or MaxBlock(36,4).'
    FROM itc_distributions JOIN itc_items USING (node) WHERE relation IS NULL AND rule IS NULL
    UNION ALL
    SELECT node, format('would cost %s, and the limit is 1000000', weight),
           'Lower its penalty, or the weight in <optimization>.'
    FROM itc_distributions WHERE weight > 1000000
$$;
COMMENT ON FUNCTION _gasched_itc2019_sense_faults() IS 'internal: the elements of an ITC-2019 file that make no sense';
