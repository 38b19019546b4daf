-- The input term_days: how its weeks are counted, its faults, and a user's own table of that name.
BEGIN;
SELECT plan(32);
\ir include/wishes.sql

CALL new_week();
INSERT INTO courses (course_id, lecturer_id, meetings) VALUES ('X', 'L1', 1);
ALTER TABLE term_days DROP CONSTRAINT term_days_pkey, ALTER date TYPE text, ALTER date DROP NOT NULL;

-- Days of March 2027, whose first is a Monday, as day[:week[:runs_as]].
CREATE FUNCTION march(days text) RETURNS text
RETURN format($$INSERT INTO term_days SELECT '2027-03-' || split_part(d, ':', 1), NULLIF(split_part(d, ':', 2), '')::integer,
                                             split_part(d, ':', 3) FROM string_to_table(%L, ' ') d;$$, days);

CREATE FUNCTION stored(params jsonb DEFAULT '{}') RETURNS text
LANGUAGE sql AS $$
    SELECT solve('{}', params);
    SELECT string_agg(format('%s:%s:%s', extract(day FROM date), week, runs_as), ' ' ORDER BY date)
    FROM _gasched.stored_term_days WHERE run_id = (SELECT max(run_id) FROM gasched_runs);
$$;

SELECT is(after(march(days), format('stored(%L)', params)), expected, description)
FROM (VALUES
    ('22 1 2 9 9', '{}', '1:1:1 2:1:2 9:2:2 22:3:1', 'a recess is not counted, and a repeat is dropped'),
    ('2 3::Mon 4::friday 5::7', '{}', '2:1:2 3:1:1 4:1:5 5:1:7', 'runs_as is a name or a number'),
    ('6 7 8', '{}', '6:1:6 7:1:7 8:2:1', 'the week starts on Monday'),
    ('6 7 8', '{"week_starts": "sunday"}', '6:1:6 7:2:7 8:2:1', 'or when the run says'),
    ('1 2:10 3 8 22:20 23', '{}', '1:10:1 2:10:2 3:10:3 8:11:1 22:20:1 23:20:2', 'the count goes on from a week that is given'),
    ('2 8 13:1:Mon 15', '{}', '2:1:2 8:2:1 13:1:1 15:3:1', 'a day that makes up for another speaks only for itself'),
    ('2 13:1:Mon 15', '{}', '2:1:2 13:1:1 15:2:1', 'and does not make a recess count'),
    ('3:1 8 10:2 11 15', '{}', '3:1:3 8:2:1 10:2:3 11:2:4 15:3:1', 'a week that is given holds for its calendar week'),
    ('3:1 8:1 9 10:2 11', '{}', '3:1:3 8:1:1 9:1:2 10:2:3 11:2:4', 'until another is given')
) t (days, params, expected, description);

SELECT march('1 2 3 4 5') AS week \gset
SELECT alike(after(:'week' || change, 'warnings()'), expected, expected)
FROM (VALUES
    (march('6 7'), 'none'),
    ($$UPDATE courses SET weeks = '{1,2}'$$, 'courses.weeks has week 2, which has no day in term_days, where course_id is "X"'),
    ($$INSERT INTO meetings (course_id, meeting, weeks) VALUES ('X', 1, '{3}')$$, 'meetings.weeks has week 3, %'),
    ($$UPDATE term_days SET runs_as = 'Tue' WHERE date = '2027-03-1'$$, 'no day in term_days runs as Monday, %'),
    (march('8::Sun'), 'term_days.runs_as is Sunday, which has no slot or pattern, where date is "2027-03-08"'),
    (march('8 15:1 16'), 'term_days.week is taken as 1 where date is "2027-03-16", though the term has already reached week 2'),
    ($$DELETE FROM slots WHERE day <> 'Mon'; UPDATE slots SET day = '2027-03-01'$$, 'term_days is ignored, as the slots have dates%')
) t (change, expected);

CREATE TABLE misfits (change, code, message) AS VALUES
    ($$INSERT INTO term_days VALUES ('Mon')$$, '22007', 'term_days.date "Monday" is a weekday instead of a date'),
    (march('8::2027-03-01'), '22007', 'term_days.runs_as "2027-03-01" is a date instead of a weekday, where date is "2027-03-08"'),
    (march('1::Tue'), '23505', 'term_days.runs_as has two different values where date is "2027-03-01"'),
    (march('8:0'), '22003', 'term_days.week "0" is out of range%'),
    (march('8::Funday'), '22007', 'term_days.runs_as "Funday" is not a day%'),
    (march('8:64 15'), '54000', 'term_days.week comes to 65, and the limit is 64, where date is "2027-03-15"');
SELECT alike(after(:'week' || change, 'stored()'), code || ': ' || message, message) FROM misfits;
SELECT alike(after('DROP TABLE term_days; CREATE TABLE term_days (monday date)', 'warnings()'),
             'table u.term_days is ignored: %no column%', 'a table of another shape is passed over');

-- Tables as a user of 0.1.0 might have them.
ALTER TABLE courses DROP room_count, DROP pattern_id, DROP part, DROP parent_class_id, DROP config_id, DROP needs_time;
SELECT alike(after(:'week' || change, $$COALESCE(stored(), 'none') || ' / ' || warnings()$$),
             'none / table %term_days is ignored: ' || message, 'ignored: ' || message) FROM misfits;
SELECT is(after(:'week', 'stored()'), '1:1:1 2:1:2 3:1:3 4:1:4 5:1:5', 'one that fits is read');
SELECT alike(after(:'week' || change, $$stored('{"tables": {"term_days": "term_days"}}')$$), code || ': ' || message,
             'one that is named must fit') FROM misfits WHERE code IN ('22003', '54000');

SELECT * FROM finish();
ROLLBACK;
