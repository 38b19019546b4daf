BEGIN;
SELECT plan(4);

CREATE TEMPORARY VIEW members AS
SELECT classid, objid, pg_describe_object(classid, objid, 0) AS name
FROM pg_depend JOIN pg_extension e ON refclassid = e.tableoid AND refobjid = e.oid
WHERE extname = 'gasched' AND deptype = 'e';

SELECT cmp_ok(count(*), '>', 50::bigint, 'the extension''s objects are found') FROM members;

-- From PostgreSQL 17, the row and array types that come with an object are members too.
SELECT is_empty($$SELECT name FROM members
    WHERE NOT EXISTS (SELECT FROM pg_description WHERE classoid = classid AND objoid = objid)
      AND NOT EXISTS (SELECT FROM pg_depend d WHERE (d.classid, d.objid, deptype) = (members.classid, members.objid, 'i'))$$,
    'every object has a comment');

SELECT is_empty($$SELECT name FROM members JOIN pg_proc p ON (p.tableoid, p.oid) = (classid, objid)
    WHERE prosecdef AND NOT COALESCE('search_path=pg_catalog, pg_temp' = ANY (proconfig), false)$$,
    'every function that raises rights pins its search_path');

SELECT is_empty($$SELECT name FROM members JOIN pg_class c ON (c.tableoid, c.oid) = (classid, objid)
    WHERE relkind IN ('r', 'S') AND relname NOT IN ('requests', 'submissions')
      AND c.oid <> ALL (SELECT unnest(extconfig) FROM pg_extension)$$,
    'every table and sequence but the queue is dumped');

SELECT * FROM finish();
ROLLBACK;
