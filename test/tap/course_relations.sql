-- Each kind of relation, kept and broken, hard and weighted.
BEGIN;
SELECT plan(44);
\ir include/course.sql

CALL new_week();
INSERT INTO courses (course_id, minutes) VALUES ('X', 120), ('Y', NULL);

CREATE FUNCTION related(kind text, weight integer, timetable text DEFAULT NULL) RETURNS text
LANGUAGE sql AS $$
    DELETE FROM relations;
    INSERT INTO relations VALUES ('X', 'Y', kind, weight);
    SELECT CASE WHEN timetable IS NULL THEN solve() ELSE score(timetable) END;
$$;

-- X takes Tue1 and Tue2, in the small room.
CREATE TEMPORARY TABLE cases (kind text, kept text, broken text);
INSERT INTO cases VALUES
    ('same_time', 'Tue1 large', 'Tue2 large'),
    ('different_time', 'Tue3 large', 'Tue2 large'),
    ('before', 'Wed1 large', 'Mon4 large'),
    ('before', 'Tue3 large', 'Tue2 large'),
    ('consecutive', 'Tue3 large', 'Tue4 large'),
    ('same_day', 'Tue4 large', 'Mon1 large'),
    ('different_day', 'Mon1 large', 'Tue4 large'),
    ('same_room', 'Mon1 small', 'Mon1 large');
SELECT is(related(kind, NULL, 'X Tue1 small, Y ' || kept), 'nothing', kind || ' is kept at ' || kept) FROM cases;
SELECT is(related(kind, NULL, 'X Tue1 small, Y ' || broken), 'relation 1 hard', kind || ' is broken at ' || broken)
FROM cases;
SELECT is(related(kind, 7, 'X Tue1 small, Y ' || broken), 'relation 7', kind || ' costs its weight') FROM cases;

CREATE FUNCTION found_to_hold(kind text) RETURNS boolean
LANGUAGE sql AS $$
    SELECT related(kind, NULL);
    SELECT CASE kind
        WHEN 'same_time' THEN x.slot_id = y.slot_id
        WHEN 'different_time' THEN x.weekday <> y.weekday OR NOT (x.starts, x.ends) OVERLAPS (y.starts, y.ends)
        WHEN 'before' THEN (x.weekday, x.ends) <= (y.weekday, y.starts)
        WHEN 'consecutive' THEN x.weekday = y.weekday
            AND y.starts = (SELECT min(s.starts) FROM slots s WHERE s.starts >= x.ends)
        WHEN 'same_day' THEN x.weekday = y.weekday
        WHEN 'different_day' THEN x.weekday <> y.weekday
        WHEN 'same_room' THEN x.room_id = y.room_id END
    FROM result x, result y WHERE x.course_id = 'X' AND y.course_id = 'Y';
$$;
SELECT ok(found_to_hold(kind), 'the search keeps ' || kind) FROM (SELECT DISTINCT kind FROM cases) AS kinds;

SELECT is(related('consecutive', NULL, 'X Tue2 small, Y Tue4 small'), 'nothing', 'the next slot can follow lunch');
SELECT is(score('X Tue2 small, Y Wed1 small', '{"relation": 5}'), 'relation 5', 'a NULL weight follows the rule');
SELECT is(score('X Tue2 small, Y Wed1 small', '{"relation": "off"}'), 'nothing');

DELETE FROM relations;
INSERT INTO relations VALUES ('X', 'Y', 'same_day', 3), ('X', 'Y', 'different_day', 8);
SELECT is(solve(), 'relation 3', 'of two that contradict, the lighter gives way');
SELECT is(proofs(), NULL, 'which is not impossible');

CALL new_week();
INSERT INTO courses (course_id, meetings) VALUES ('X', 2), ('Y', 2);
INSERT INTO relations VALUES ('X', 'Y', 'before');
SELECT is(score('X Mon1 small, X Wed1 small, Y Tue1 small, Y Wed2 small'), 'nothing',
    'order binds meetings of the same number');
UPDATE relations SET kind = 'different_day';
SELECT is(score('X Mon1 small, X Wed1 small, Y Wed2 small, Y Tue1 small'), 'relation 1 hard',
    'keeping apart binds every pair');
UPDATE relations SET other_id = 'X', kind = 'consecutive';
SELECT is(solve(), 'nothing');
SELECT results_eq($$SELECT count(DISTINCT weekday), max(ends) - min(starts) FROM result WHERE course_id = 'X'$$,
    $$VALUES (1::bigint, interval '2 hours')$$, 'a relation of a course to itself ties its own meetings');

-- Twelve courses in a chain fill the twelve slots in one way.
CALL new_week();
INSERT INTO courses (course_id) SELECT chr(64 + n) FROM generate_series(1, 12) AS n;
INSERT INTO relations SELECT chr(64 + n), chr(65 + n), 'before' FROM generate_series(1, 11) AS n;
SELECT is(solve(), 'nothing');
SELECT is((SELECT string_agg(course_id, '' ORDER BY weekday, starts) FROM result), 'ABCDEFGHIJKL');

CALL new_week('{Mon,Tue,Wed,Thu}');
INSERT INTO courses (course_id) SELECT generate_series(1, 12);
INSERT INTO relations SELECT n + 1, n, 'before' FROM generate_series(1, 11) AS n;
SELECT is(solve(), 'nothing', 'a chain with slots to spare');
INSERT INTO relations VALUES ('1', '12', 'before');
SELECT alike(solve(), 'relation % hard', 'a circle still gets a timetable');

SELECT * FROM finish();
ROLLBACK;
