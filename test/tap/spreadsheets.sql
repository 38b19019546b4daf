-- What a pasted sheet brings with it: ids that look alike, fillers, and times as people type them.
BEGIN;
SELECT plan(92);
\i test/fixtures/department.sql

CREATE FUNCTION pg_temp.hints(change text) RETURNS text
LANGUAGE sql RETURN pg_temp.after(change, 'SELECT string_agg(hint, '' '') FROM gasched_check()');

CREATE FUNCTION pg_temp.two_rooms(a text, b text) RETURNS text
LANGUAGE sql RETURN format('INSERT INTO rooms VALUES (%L, 9), (%L, 9)', a, b);

SELECT is(pg_temp.findings(pg_temp.two_rooms(a, b)),
          format('warning: "%s" and "%s" look alike, but count as two rooms', a, b), name) FROM (VALUES
    ('a zero-width space', 'B2', U&'B\200B2'),
    ('a byte-order mark', 'B2', U&'\FEFFB2'),
    ('a soft hyphen', 'Aula', U&'Au\00ADla'),
    ('a thin space', 'B 2', U&'B\20092'),
    ('a line break', 'B2', E'B2\r\n'),
    ('an en dash', 'B-2', U&'B\20132'),
    ('a curly apostrophe', 'Dean''s', U&'Dean\2019s'),
    ('a combining accent', U&'Caf\00E9', U&'Cafe\0301'),
    ('an accented capital', U&'\00E9tage', U&'\00C9tage'),
    ('a ligature', 'Office', U&'O\FB03ce'),
    ('full width', 'B2', U&'\FF22\FF12'),
    ('a Cyrillic letter', 'B2', U&'\04122'),
    ('a Greek letter', 'H2', U&'\03972')) v (name, a, b);
SELECT is(pg_temp.findings(pg_temp.two_rooms(a, b)), NULL, name) FROM (VALUES
    ('an accent can be seen', 'Cafe', U&'Caf\00E9'),
    ('so can a dash', 'B-12', 'B1-2'),
    ('Cyrillic letters differ from each other', U&'\04112', U&'\04122')) v (name, a, b);

SELECT alike(pg_temp.findings(change), expected, name) FROM (VALUES
    ('listed ids in two cases', $$INSERT INTO lecturers VALUES ('l1')$$, 'warning: "L1" and "l1" % two lecturers'),
    ('listed lecturers', $$INSERT INTO lecturers VALUES ('L1 ')$$, 'warning: "L1" and "L1 " % two lecturers'),
    ('courses, and not again as subjects', $$INSERT INTO courses VALUES (U&'\04211')$$, 'warning: "C1" and "_1" look alike, but count as two courses'),
    ('slots', $$ALTER TABLE slots ALTER slot_id TYPE text; UPDATE slots SET slot_id = '1 ' WHERE slot_id = '2'$$, '% two slots'),
    ('features', $$UPDATE rooms SET features = features || ARRAY[U&'l\0430b'] WHERE room_id = 'Hall'$$, '% two features'),
    ('a student who is away under a look-alike id is no error', $$ALTER TABLE registrations ALTER student_id TYPE text;
        INSERT INTO registrations VALUES ('A1', 'C1');
        CREATE TABLE availability AS SELECT 1 AS slot_id, 'no' AS level, U&'\04101' AS student_id$$,
        'warning: availability has 1 unknown id%, but looks like "A1": character 1 is U+0410 instead of U+0041'),
    ('the list ends', $$INSERT INTO rooms SELECT r || n, 9 FROM generate_series(1, 30) n, unnest(ARRAY['B ', 'B']) r$$,
        '%20" differ only by case or spaces, but count as two rooms (any more of this kind are not listed)')) v (name, change, expected);

SELECT alike(pg_temp.hints(change), expected, name) FROM (VALUES
    ('the hint says where the twins are, and how they differ', $$DROP TABLE lecturers; INSERT INTO courses VALUES ('C9', U&'L1\200B')$$,
        '%the second in courses.lecturer_id, where course_id is "C9". In the second, character 3 is an extra U+200B.'),
    ('so does an error''s', $$INSERT INTO courses VALUES ('C9', U&'L\00A01')$$, 'It looks like "L1", but character 2 is U+00A0%'),
    ('a placeholder is not to be added to lecturers', $$INSERT INTO courses VALUES ('C9', 'TBD')$$, '%make it NULL%'),
    ('a heading with a byte-order mark', $$ALTER TABLE rooms RENAME room_id TO U&"\FEFFroom_id"$$, '%character 1 is U+FEFF%'),
    ('a misspelt lecturer', $$DROP TABLE lecturers; UPDATE courses SET lecturer_id = 'Okafor' WHERE course_id = 'C3';
        CREATE TABLE limits AS SELECT 'Okafro' AS lecturer_id, 'max_days' AS rule, 2 AS value$$, 'Did you mean "Okafor"?%'),
    ('a slot that runs past noon', $$UPDATE slots SET starts = '12:00', ends = '1:00' WHERE slot_id = 2$$, '%write 13:00.')) v (name, change, expected);

SELECT is(pg_temp.findings(format($$UPDATE rooms SET features = features || %L::text; UPDATE courses SET features = ARRAY[%L]$$, a, b)),
          NULL, name) FROM (VALUES
    ('features in Cyrillic capitals', U&'\0434\043E\0441\043A\0430', U&'\0414\041E\0421\041A\0410'),
    ('in another Unicode form', U&'b\00FChne', U&'BU\0308HNE'),
    ('with a sharp s', U&'gro\00DF', 'GROSS'),
    ('with a no-break space', 'wet lab', U&'wet\00A0lab\200B')) v (name, a, b);

SELECT is(pg_temp.findings(format($$DROP TABLE lecturers; INSERT INTO courses VALUES ('C9', %L)$$, word)),
          format('warning: "%s" looks like a placeholder, but counts as a lecturer in courses.lecturer_id, where course_id is "C9"', word), word)
FROM unnest(ARRAY['tbd', 'T.B.A.', 'TBA 2', 'Staff', '#N/A', '??', U&'\2014', 'N.N.']) word;

SELECT alike(pg_temp.findings(change), expected, change) FROM (VALUES
    ($$INSERT INTO rooms VALUES ('TBC', 9)$$, 'warning: "TBC" looks like a placeholder, but counts as a room in rooms.room_id'),
    ($$INSERT INTO rooms VALUES ('North Total', 34)$$, 'warning: "North Total" looks like a total%'),
    ($$INSERT INTO rooms VALUES ('B1', 1), ('B2', 2), ('Yhteensa', 37)$$, 'warning: "Yhteensa" looks like a total%'),
    ($$INSERT INTO courses VALUES ('TOTAL:')$$, 'warning: "TOTAL:" looks like a total, but counts as a course in courses.course_id'),
    ($$INSERT INTO lecturers VALUES ('Lecturer ID')$$, 'warning: "Lecturer ID" looks like a heading%'),
    ($$DROP TABLE lecturers; CREATE TABLE availability AS SELECT 'L4' AS lecturer_id, 1 AS slot_id, 'no' AS level$$,
        'warning: lecturer "L4" has no course, but is in availability.lecturer_id, where slot_id is "1"'),
    ($$ALTER TABLE rooms ADD building text DEFAULT 'East'; CREATE TABLE travel AS SELECT 'East' AS building, 'West' AS other_building, 5 AS minutes$$,
        'warning: building "West" has no room, but is in travel.other_building, where building is "East"'),
    ($$UPDATE slots SET starts = '2:00', ends = '3:00' WHERE slot_id IN (2, 5)$$,
        'warning: slots.starts 02:00 is at night, where slot_id is "2", and in 1 more slot')) v (change, expected);
SELECT alike(pg_temp.findings($$ALTER TABLE lecturers ADD field text DEFAULT 'Law';
    CREATE TABLE field_distances AS SELECT 'Lwa' AS field, 'Law' AS other_field, 1 AS distance$$, '{"problem": "teaching"}'),
    '%field "Lwa" is nobody''s, but is in field_distances.field%', 'a field that nobody has');

SELECT is(pg_temp.findings(change), NULL, change) FROM (VALUES
    ($$INSERT INTO courses VALUES ('Total Quality Management'), ('NA')$$),
    ($$INSERT INTO rooms SELECT r || n, 9 FROM generate_series(1, 11) n, unnest(ARRAY['b', 'B']) r$$),
    ($$INSERT INTO lecturers VALUES ('Staff1'), ('Stafford'), (U&'\FF11\FF12')$$),
    ($$INSERT INTO lecturers VALUES ('L4'); CREATE TABLE availability AS SELECT 'L4' AS lecturer_id, 1 AS slot_id, 'no' AS level$$),
    ($$INSERT INTO slots VALUES (9, 1, '02:00', '03:00'), (10, 1, '14:00', '15:00')$$)) v (change);

CREATE FUNCTION pg_temp.length_of(value text) RETURNS text
LANGUAGE sql RETURN pg_temp.after(format($$SET LOCAL IntervalStyle = iso_8601; TRUNCATE slots;
    INSERT INTO slots SELECT n, 1, time '08:00' + n * interval '15 min', time '08:15' + n * interval '15 min' FROM generate_series(0, 11) n;
    CREATE TABLE sheet AS SELECT 'C1' AS course_id, %s AS minutes$$, value),
    $$SELECT (extract(epoch FROM ends - starts) / 60)::integer
      FROM gasched_run(pg_temp.quick('{"tables": {"courses": "sheet", "registrations": null}}'))$$);

SELECT is(pg_temp.length_of(quote_literal(typed)), '90', typed) FROM unnest(ARRAY[
    '90', '90.0', '1:30', '01:30:00', '1:30 h', '1h30', '1 H 30 MIN', '1.5 h', '1,5 hrs', '90 min.', U&'90\202Fminutes', '90''',
    '1 hour and 30 minutes', 'PT1H30M']) typed;
SELECT is(pg_temp.length_of(value), expected, value) FROM (VALUES
    ($$'2 hours'$$, '120'), ($$'0.75h'$$, '45'), ($$interval '105 min'$$, '105'), ($$time '02:15'$$, '135')) v (value, expected);
SELECT alike(pg_temp.length_of(value), '22P02: courses.minutes % is not a length in whole minutes%such as 90%', value)
FROM unnest(ARRAY[$$1.5$$, $$'1.30 h'$$, $$'45:00'$$, $$'1:75'$$, $$'1:30 PM'$$, $$'2 months'$$, $$'h'$$, $$interval '90'$$,
                  $$interval '1 month'$$, $$interval '-1 hour'$$]) value;
SELECT alike(pg_temp.length_of($$'0:00'$$), '22003: %', 'a length has its range in any spelling');

SELECT is(pg_temp.findings(change, params::jsonb), NULL, change) FROM (VALUES
    ($$ALTER TABLE courses ADD exam_minutes text DEFAULT '1 h'$$, '{}'),
    ($$CREATE TABLE meetings AS SELECT 'C2' AS course_id, 1 AS meeting, interval '50 min' AS minutes$$, '{}'),
    ($$ALTER TABLE rooms ADD building text DEFAULT 'East'; CREATE TABLE travel AS SELECT 'East' AS building, 'East' AS other_building, '0:05' AS minutes$$, '{}'),
    ($$ALTER TABLE courses ADD weeks text DEFAULT U&'1\20136'$$, '{}')) v (change, params);
SELECT alike(pg_temp.findings($$CREATE TABLE travel AS SELECT 'A' AS building, 'B' AS other_building, '10:00' AS minutes$$),
    'error: travel.minutes "10:00" is not a length%', 'a walk does not take ten hours');

SELECT is(pg_temp.outcome(format('ALTER TABLE slots ALTER starts TYPE text USING to_char(starts, %L)', pattern)), pg_temp.outcome(), pattern)
FROM unnest(ARRAY['FMHH12 a.m.', 'HH24"h"MI', U&'HH12:MI\202FAM']) pattern;

SELECT * FROM finish();
ROLLBACK;
