-- Gives the input in the schema :schema what a registrar's has and a benchmark's lacks: names, departments and a term.
-- Then solves and publishes it, closes a room, and publishes the mend as "page".

SELECT jsonb_build_object('schema', :'schema', 'seed', 1, 'workers', 1, 'work', 3000000, 'default_rules', false,
    'rules', '{"student_clash": 100, "slot_penalty": 1, "preference": 5}'::jsonb,
    'tables', jsonb_build_object('rooms', 'named_rooms', 'courses', 'named_courses', 'term_days', 'a_term')) AS params \gset
SET client_min_messages = error;
SET search_path = :"schema", public;

CREATE FUNCTION pg_temp.one_of(words text, id text) RETURNS text
RETURN split_part(words, ',', 1 + abs(hashtext(words || id) % (regexp_count(words, ',') + 1)));

CREATE TABLE named_rooms AS TABLE rooms;
ALTER TABLE named_rooms ADD IF NOT EXISTS name text;
UPDATE named_rooms SET name = concat_ws(' ', pg_temp.one_of('North,Old,Garden,Tower,River,Library', room_id),
                                        pg_temp.one_of('Hall,Studio,Theatre,Seminar Room', room_id));

CREATE TABLE named_courses AS TABLE courses;
ALTER TABLE named_courses ADD IF NOT EXISTS name text, ADD IF NOT EXISTS department text;
UPDATE named_courses SET department = 'School of ' || field_of_study,
    name = concat_ws(' ', pg_temp.one_of('Introduction to,Advanced,Topics in,Methods of,Applied', course_id), field_of_study,
                     pg_temp.one_of('1A,1B,2A,2B,3,4', course_id), pg_temp.one_of('lecture,tutorial,workshop', course_id))
FROM (SELECT course_id AS id, pg_temp.one_of(
          'Architecture,Biology,Business,Chemistry,Divinity,Economics,Education,Engineering,Geosciences,History,'
          'Informatics,Languages,Law,Mathematics,Medicine,Music,Philosophy,Physics,Politics,Psychology',
          left(course_id, -1)) AS field_of_study FROM courses) f
WHERE f.id = course_id;

CREATE TABLE a_term AS
SELECT date '2027-09-13' + 7 * (week - w.first) + day AS date, week
FROM (SELECT COALESCE(min(week), 1) AS first, COALESCE(max(week), 11) AS last FROM courses, unnest(weeks) week) w,
     generate_series(w.first, w.last) week, generate_series(0, 4) day;

SELECT min(run_id) AS first FROM gasched_run(:'params') \gset
SELECT gasched_publish(:first, 'page', force => true) AS version \gset
DELETE FROM named_rooms WHERE room_id = (
    SELECT room_id FROM gasched_room_use WHERE run_id = :first AND slots_used > 10 ORDER BY capacity, room_id LIMIT 1);
SELECT min(run_id) AS mended FROM gasched_run(:'params'::jsonb || '{"baseline": "page"}') \gset
SELECT gasched_publish(:mended, 'page', force => true) AS version \gset
