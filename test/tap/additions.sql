-- The newer columns and tables: their faults, and a user's own that only share their names.
BEGIN;
SELECT plan(93);
\ir include/wishes.sql

CALL new_week();
INSERT INTO courses (course_id, lecturer_id, meetings) VALUES ('X', 'L1', 2), ('Y', 'L2', 1);
INSERT INTO registrations VALUES ('S', 'X');
INSERT INTO course_groups VALUES ('G', 'X'), ('G', 'Y');
INSERT INTO defences (defence_id, examiners) VALUES ('D', 1);

SELECT alike(after(put(input, (usual || replace(given, '''', '"')::jsonb)::text) || 'INSERT INTO relations (group_id, kind) VALUES (''G'', ''same_day'')',
                   'solve()'), expected, expected)
FROM (VALUES
    ('course_groups', '{"group_id": "H", "course_id": "X"}'::jsonb),
    ('availability', '{"lecturer_id": "L1", "level": "no", "day": "Mon"}'),
    ('relations', '{"course_id": "X", "other_id": "Y", "kind": "before"}'),
    ('limits', '{"lecturer_id": "L1", "rule": "max_span", "value": 2}'),
    ('travel', '{"room_id": "small", "other_room_id": "large", "minutes": 5}'),
    ('pins', '{"course_id": "X", "day": "Mon", "starts": "8:00"}'),
    ('course_rooms', '{"course_id": "X", "room_id": "small"}')
) inputs (input, usual) JOIN (VALUES
    ('course_groups', $${'course_id': 'Z'}$$, '23503: course_groups.course_id "Z" is not in courses, where group_id is "H"'),
    ('course_groups', $${'meeting': 3}$$, '23503: course_groups.meeting 3 is not in the course, which has 2 meetings, where%'),
    ('course_groups', $${'group_id': 'G', 'meeting': 1}$$, '23505: course_groups has a meeting of course "X" twice, where group_id is "G"'),
    ('availability', $${'group_id': 'G'}$$, '23514: availability.group_id is given beside another owner%'),
    ('availability', $${'lecturer_id': null, 'group_id': 'g'}$$, '23503: availability.group_id "g" is not in course_groups'),
    ('availability', $${'slot_id': 'Mon1'}$$, '23514: availability.day is given beside slot_id%'),
    ('availability', $${'day': null, 'weight': 1}$$, '23502: availability.slot_id is NULL or empty%'),
    ('availability', $${'day': 'Monsday'}$$, '22007: availability.day "Monsday" %'),
    ('availability', $${'starts': '14:00', 'ends': '4:00'}$$, '23514: availability.ends 04:00 is not after starts%'),
    ('availability', $${'level': 'high', 'weight': 1}$$, '23514: availability.weight is given with the level high%'),
    ('availability', $${'level': 'high', 'weeks': [1]}$$, '23514: availability.weeks is given with the level high%'),
    ('availability', $${'level': 'high', 'at_start': true}$$, '23514: availability.at_start is given with the level high%'),
    ('relations', $${'group_id': 'G'}$$, '23514: relations.group_id is given beside course_id%'),
    ('relations', $${'other_group_id': 'G'}$$, '23514: relations.other_group_id is given beside other_id%'),
    ('relations', $${'course_id': null, 'other_meeting': 1}$$, '23502: relations.course_id is NULL or empty%'),
    ('relations', $${'other_id': null, 'meeting': 1}$$, '23502: relations.other_id is NULL or empty%'),
    ('relations', $${'other_id': null, 'other_group_id': 'H'}$$, '23503: relations.other_group_id "H" is not in course_groups%'),
    ('relations', $${'other_meeting': 2}$$, '23503: relations.other_meeting 2 is not in the course, which has 1 meeting,%'),
    ('relations', $${'course_id': null, 'group_id': 'G', 'meeting': 1}$$, '23514: relations.meeting is given without a course%'),
    ('relations', $${'course_id': null, 'other_id': null, 'group_id': 'G'}$$, '23514: relations.kind "before" needs an order%'),
    ('relations', $${'at_most': 1}$$, '23514: relations.at_most is given for a kind that measures nothing%'),
    ('relations', $${'kind': 'days_apart'}$$, '23502: relations.at_least is NULL, and so is at_most%'),
    ('relations', $${'kind': 'days_apart', 'at_least': 2, 'at_most': 1}$$, '23514: relations.at_least 2 is above at_most 1%'),
    ('relations', $${'shared': 'rooms'}$$, '22P02: relations.shared "rooms" %'),
    ('limits', $${'room_id': 'small'}$$, '23514: limits.room_id is given beside another owner%'),
    ('limits', $${'lecturer_id': null, 'room_id': 'attic'}$$, '23503: limits.room_id "attic" is not in rooms%'),
    ('limits', $${'group_id': 'H'}$$, '23503: limits.group_id "H" is not in course_groups%'),
    ('limits', $${'rule': 'room_max_span'}$$, '23514: limits.rule "room_max_span" takes no limit for a lecturer%'),
    ('limits', $${'rule': 'max_parallel'}$$, '22P02: limits.rule "max_parallel" %'),
    ('limits', $${'value': null}$$, '23502: limits.value is NULL or empty%'),
    ('limits', $${'weight': 'heavy'}$$, '22P02: limits.weight "heavy" is not a weight%'),
    ('limits', $${'rule': 'max_days', 'unit': 'minutes'}$$, '23514: limits.unit is given for a rule that does not read it%'),
    ('limits', $${'rule': 'break', 'starts': '13:30'}$$, '23514: limits.starts 13:30 leaves too little time until 14:00, where%'),
    ('limits', $${'minutes': 30}$$, '23514: limits.minutes is given for a rule that does not read it%'),
    ('limits', $${'rule': 'min_rest', 'day': 'Mon'}$$, '23514: limits.day is given for a rule that does not read it%'),
    ('limits', $${'rule': 'max_load', 'weight': 1}$$, '23514: limits.weight is given for a rule that does not read it%'),
    ('travel', $${'other_room_id': 'attic'}$$, '23503: travel.other_room_id "attic" is not in rooms%'),
    ('travel', $${'other_room_id': null}$$, '23502: travel.other_room_id is NULL or empty%'),
    ('travel', $${'building': 'East'}$$, '23514: travel.room_id is given beside a building%'),
    ('pins', $${'slot_id': 'Mon1'}$$, '23514: pins.day is given beside slot_id%'),
    ('pins', $${'days': 'MW'}$$, '23514: pins.days is given beside slot_id or day%'),
    ('pins', $${'day': null}$$, '23514: pins.starts is given without a day%'),
    ('pins', $${'starts': null}$$, '23514: pins.day is given without starts%'),
    ('pins', $${'starts': '8:30'}$$, '23503: pins.starts 08:30 is not in slots as a start on Monday, where course_id is "X"'),
    ('pins', $${'day': null, 'days': 'MTW'}$$, '23514: pins.days has more days than there are meetings%'),
    ('pins', $${'day': null, 'days': 'MX'}$$, '22007: pins.days "MX" is not a list of weekdays%'),
    ('course_rooms', $${'meeting': 3}$$, '23503: course_rooms.meeting 3 is not in the course%')
) cases (input, given, expected) USING (input);

SELECT is(after(put('limits', $${'lecturer_id': 'L1', 'rule': 'max_spam', 'value': 1}$$), $$hint FROM gasched_check(only_rules('{}'))$$),
          'Did you mean "max_span"?', 'the nearest rule is one of that owner''s');

-- One schema serves several problems.
SELECT is(after(change, format('warnings(%L)', jsonb_build_object('problem', problem))), expected, name) FROM (VALUES
    ('defence', put('availability', $${'group_id': 'G', 'starts': '0:00', 'level': 'no'}$$)
     || put('limits', $${'lecturer_id': 'L1', 'group_id': 'G', 'rule': 'max_daily', 'value': 0, 'weight': 'hard'}$$),
     'none', 'a defence is in no group'),
    ('teaching', put('limits', $${'room_id': 'small', 'rule': 'max_daily', 'value': 0, 'weight': 'hard'}$$)
     || put('relations', $${'group_id': 'G', 'kind': 'days_apart', 'at_least': 1}$$), 'none', 'teaching has no rooms to limit'),
    ('teaching', put('travel', $${'room_id': 'attic', 'other_room_id': 'small', 'minutes': 1}$$),
     'travel.room_id "attic" is not in rooms, where other_room_id is "small"', 'but it knows those of travel'),
    ('defence', put('travel', $${'room_id': 'attic', 'other_room_id': 'small', 'minutes': 1}$$) || 'DELETE FROM rooms',
     'travel has 2 unknown ids, left out: room_id "attic" is not in rooms', 'travel without rooms is told of'),
    ('defence', put('limits', $${'room_id': 'attic', 'rule': 'max_daily', 'value': 1}$$) || 'DELETE FROM rooms',
     'limits has 1 unknown id, left out: room_id "attic" is not in rooms', 'and so is a limit')
) t (problem, change, expected, name);

SELECT alike(after(put(input, given), format('warnings(%L)', jsonb_build_object('problem', problem))), expected, name) FROM (VALUES
    ('exam', 'relations', $${'course_id': 'X', 'meeting': 2, 'other_id': 'Y', 'kind': 'before'}$$,
     'a row of relations has no effect on exams, as it names meeting 2, where course_id is "X" and other_id is "Y"%',
     'an exam has no second meeting'),
    ('exam', 'relations', $${'course_id': 'Y', 'other_id': 'X', 'other_meeting': 2, 'kind': 'before'}$$,
     'a row of relations has no effect on exams, as it names meeting 2, where course_id is "Y"%', 'on either side'),
    ('exam', 'course_groups', $${'group_id': 'H', 'course_id': 'X', 'meeting': 2}$$,
     'a row of course_groups has no effect on exams, as it names meeting 2, where group_id is "H"%', 'or in a group'),
    ('exam', 'relations', $${'course_id': 'X', 'meeting': 1, 'other_id': 'Y', 'kind': 'before'}$$,
     'the slots have weekdays, not dates, so all exams are put in one week', 'but it has a first'),
    ('course', 'relations', $${'course_id': 'X', 'meeting': 2, 'other_id': 'Y', 'kind': 'before'}$$, 'none', 'and a class has both')
) t (problem, input, given, expected, name);

SELECT is(score_after(put('availability', format($${'course_id': 'Y', 'day': 'Wed', 'level': '%s', 'weight': 'hard'}$$, level)),
                      'X Mon1 small, X Tue1 small, Y Wed4 large', '{"unavailable": "off", "preference": "off"}'),
          expected, level || ' can be hard where its rule is off')
FROM (VALUES ('no', 'unavailable 1 hard'), ('low', 'preference 1 hard')) t (level, expected);

SELECT is(after('UPDATE courses SET room_count = 9', 'solve()'),
          '22000: courses.room_count 9 is more than there are rooms, where course_id is "X"', 'in a table of gasched''s, room_count is meant');

SELECT alike(after($$COMMENT ON COLUMN courses.room_count IS NULL; ALTER TABLE courses DROP department;
                     UPDATE courses SET room_count = 9$$, 'solve()'), '22000: courses.room_count 9 %',
             'and in one with all the new columns that a search reads');

UPDATE rooms SET name = 'The ' || room_id;
UPDATE courses SET department = CASE course_id WHEN 'X' THEN 'Maths' END;
SELECT min(run_id) AS named FROM gasched_run('{"schema": "u", "seed": 1, "work": 1000}') \gset
SELECT matches(gasched_export(:named, 'ics', '{"time_zone": "UTC", "term_start": "2027-09-06", "term_end": "2027-12-17"}'),
               'LOCATION:The (small|large) \(\1\)', 'a calendar has the name of a room');
SELECT matches(gasched_export(:named, 'grid', '{"room": "large"}'), '^Course timetable, room The large \(large\)', 'and so has a title');
SELECT matches(gasched_export(:named, 'csv', '{"names": true, "course": "X"}'),
               ',room_name,department\r\n[^\n]*,"(small|large)",[^\n]*,"The \1","Maths"\r', 'and a spreadsheet that asks for names');

-- Tables as a user of 0.1.0 might have them.
DROP TABLE course_groups, room_parts, availability, relations, limits, travel, pins, course_rooms, course_lecturers CASCADE;
ALTER TABLE slots DROP start_penalty;
ALTER TABLE courses DROP room_count, DROP pattern_id, DROP part, DROP parent_class_id, DROP config_id, DROP needs_time,
    DROP department;
ALTER TABLE rooms DROP name;
CREATE TABLE availability AS SELECT 'L1' AS lecturer_id, slot_id, 'no' AS level FROM slots WHERE starts = '8:00';
CREATE TABLE relations AS SELECT 'Y' AS course_id, 'X' AS other_id, 'before' AS kind;
CREATE TABLE limits AS SELECT 'L1' AS lecturer_id, 'max_days' AS rule, 1 AS value;
CREATE TABLE travel AS SELECT 'East' AS building, 'West' AS other_building, 30 AS minutes;
CREATE TABLE pins AS SELECT 'Y' AS course_id, 'Tue4' AS slot_id;
CREATE TABLE course_rooms AS SELECT 'X' AS course_id, 'large' AS room_id;
CREATE TABLE course_lecturers AS SELECT 'X' AS course_id, 'L3' AS lecturer_id;
\set rules '{"lecturer_max_days": "hard", "lecturer_idle_time": 1}'
SELECT best_times(:'rules') AS before \gset
SELECT matches(:'before'::text, '^X Wed., X Wed., Y Tue4: nothing$', 'tables of 0.1.0');

SELECT alike(after(change, format($$best_times(%L) || ' / ' || warnings()$$, :'rules')), :'before' || ' / ' || warning, change)
FROM (VALUES
    ($$CREATE TABLE course_groups (id integer, title text)$$, 'table u.course_groups is ignored: %no column%'),
    ($$CREATE TABLE course_groups AS SELECT 1 AS group_id, unnest('{X,last year}'::text[]) AS course_id$$,
     'table u.course_groups is ignored: %"last year" is not in courses%'),
    ($$CREATE TABLE course_groups AS SELECT 1 AS group_id, 'X' AS course_id, 17 AS meeting$$, 'course_groups.meeting 17 %ignored'),
    ($$CREATE TABLE room_parts AS SELECT 'small' AS room_id, 'bulb' AS part_id$$, 'table u.room_parts is ignored: %'),
    ($$ALTER TABLE slots ADD start_penalty boolean DEFAULT true$$, 'slots.start_penalty "t" has type boolean%ignored'),
    ($$ALTER TABLE courses ADD room_count text DEFAULT 'a few'$$, 'courses.room_count "a few" %ignored'),
    ($$ALTER TABLE courses ADD room_count integer DEFAULT 9$$,
     'courses.room_count 9 is more than there are rooms, where course_id is "X"; such values are ignored'),
    ($$ALTER TABLE courses ADD room_count integer DEFAULT 9; COMMENT ON COLUMN courses.room_count IS 'rooms tried'$$, '%room_count 9 %ignored'),
    ($$ALTER TABLE rooms ADD name jsonb DEFAULT '{"en": "Hall"}'; ALTER TABLE courses ADD department integer DEFAULT 7$$, 'none'),
    ($$ALTER TABLE rooms ADD name point DEFAULT '1,2'; ALTER TABLE courses ADD department text[] DEFAULT '{TBA,Total}'$$, 'none'),
    ($$ALTER TABLE rooms ADD name text DEFAULT repeat('x', 70000)$$, 'rooms.name "xxx%" is too long%ignored'),
    ($$ALTER TABLE courses ADD department text, ADD "Department" text$$, 'courses has 2 columns named "department", which are ignored'),
    ($$ALTER TABLE course_lecturers ADD share integer DEFAULT 60$$, 'course_lecturers.share "60" %ignored'),
    ($$ALTER TABLE course_lecturers ADD share numeric DEFAULT 0.2; INSERT INTO course_lecturers VALUES ('X', 'L3', 0.3)$$,
     'course_lecturers.share has two different values%ignored'),
    ($$ALTER TABLE course_rooms ADD meeting text DEFAULT 'lecture'$$, 'course_rooms.meeting "lecture" %ignored'),
    ($$ALTER TABLE availability ADD day text DEFAULT 'Wed', ADD starts time DEFAULT '9:00'$$, 'availability.day %; availability.starts %'),
    ($$ALTER TABLE availability ADD group_id integer DEFAULT 7, ADD weight numeric DEFAULT 0.5$$, '%weight "0.5"%group_id %ignored'),
    ($$ALTER TABLE relations ADD group_id text DEFAULT 'maths', ADD shared boolean DEFAULT true$$, '%shared%group_id %ignored'),
    ($$ALTER TABLE limits ADD unit text DEFAULT 'Maths', ADD starts date DEFAULT '2027-01-01'$$, '%unit%starts %ignored'),
    ($$ALTER TABLE limits ADD room_id text DEFAULT 'office 3'$$, 'limits.room_id "office 3" %ignored'),
    ($$ALTER TABLE limits ADD group_id text DEFAULT 'staff'$$, 'limits.group_id "staff" %ignored'),
    ($$ALTER TABLE limits ADD group_id text DEFAULT 'staff'; CREATE TABLE course_groups (id integer)$$, '%limits.group_id%ignored'),
    ($$ALTER TABLE travel ADD room_id text DEFAULT 'small'$$, 'travel.room_id is given beside a building%ignored'),
    ($$ALTER TABLE pins ADD day text DEFAULT 'Tue', ADD starts time DEFAULT '13:00'$$, 'pins.day %; pins.starts %')
) t (change, warning);

SELECT alike(after('CREATE TABLE course_groups (id integer)', $$solve('{}', '{"tables": {"course_groups": "course_groups"}}')$$),
             '42703: course_groups has no column%', 'a table that is named must fit');
SELECT alike(after($$ALTER TABLE limits ADD weight text; INSERT INTO limits VALUES ('L2', 'max_span', 1, 'heavy')$$, 'solve()'),
             '22P02: limits.weight "heavy"%', 'and so must a row that 0.1.0 could not read');

CREATE ROLE additions_clerk;
GRANT USAGE ON SCHEMA u TO additions_clerk;
GRANT SELECT ON ALL TABLES IN SCHEMA u TO additions_clerk;
SELECT is(after($$CREATE TABLE course_groups (group_id text, course_id text); ALTER TABLE limits ADD weight integer;
                  REVOKE SELECT ON limits FROM additions_clerk; GRANT SELECT (lecturer_id, rule, value) ON limits TO additions_clerk;
                  SET LOCAL ROLE additions_clerk$$, 'warnings()'),
          'limits.weight is ignored, as you may not read it; table u.course_groups is ignored, as you may not read it',
          'the rights that were enough still are');

SELECT * FROM finish();
ROLLBACK;
