-- Published timetables. A name belongs to the role whose run was first published under it.
--
-- A public function gasched_x that is bound to gasched_forward calls _gasched_x with the rights of
-- the extension's owner, passing the calling role first. Only that owner may call _gasched_x.

CREATE TABLE _gasched_timetables (
    name text PRIMARY KEY,
    owner name NOT NULL,
    run_id bigint NOT NULL,
    version integer NOT NULL,
    readers name[] NOT NULL DEFAULT '{}'
);
COMMENT ON TABLE _gasched_timetables IS 'internal: the run that is published under each name';

CREATE TABLE _gasched_versions (
    name text,
    version integer,
    run_id bigint NOT NULL,
    published_at timestamptz NOT NULL,
    published_by name,
    forced boolean NOT NULL,
    PRIMARY KEY (name, version)
);
CREATE INDEX ON _gasched_versions (run_id);
COMMENT ON TABLE _gasched_versions IS 'internal: read it through gasched_publications';

SELECT pg_catalog.pg_extension_config_dump('_gasched_timetables', '');
SELECT pg_catalog.pg_extension_config_dump('_gasched_versions', '');

-- Everyone may query gasched_timetable, so a grant on it to a particular role can only mean "all".
CREATE FUNCTION _gasched_reads_all_timetables() RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
    SELECT EXISTS (
        SELECT FROM pg_class c, aclexplode(c.relacl) a
        WHERE c.oid = to_regclass($name$@extschema@.gasched_timetable$name$)
          AND a.privilege_type = 'SELECT'
          AND CASE WHEN a.grantee <> 0 THEN pg_has_role(a.grantee, 'USAGE') END)
$$;
COMMENT ON FUNCTION _gasched_reads_all_timetables() IS
    'internal: was the current role granted SELECT on gasched_timetable?';

CREATE VIEW _gasched_readable WITH (security_barrier) AS
SELECT t.name, t.run_id
FROM _gasched_timetables t
WHERE _gasched_acts_for(t.owner)
   OR EXISTS (SELECT FROM pg_catalog.unnest(t.readers) reader
              WHERE reader = 'public' OR _gasched_acts_for(reader))
   OR _gasched_reads_all_timetables();
COMMENT ON VIEW _gasched_readable IS 'internal: the published timetables that you may read';

CREATE VIEW gasched_timetable WITH (security_barrier) AS
SELECT t.name, a.* FROM _gasched_readable t JOIN _gasched_assignments a USING (run_id);
COMMENT ON VIEW gasched_timetable IS 'the rows of each published timetable that you may read';

CREATE VIEW gasched_publications WITH (security_barrier) AS
SELECT v.name, v.version, v.run_id, v.version = t.version AS current, v.published_at,
       v.published_by, v.forced, t.owner, t.readers
FROM _gasched_timetables t JOIN _gasched_versions v USING (name)
WHERE _gasched_acts_for(t.owner);
COMMENT ON VIEW gasched_publications IS
    'every kept version of your timetables; published_by is NULL where a watch published it';

GRANT SELECT ON _gasched_readable, gasched_timetable, gasched_publications TO PUBLIC;

CREATE FUNCTION _gasched_published_run(name text) RETURNS bigint
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT t.run_id FROM _gasched_readable t WHERE t.name = _gasched_published_run.name);
COMMENT ON FUNCTION _gasched_published_run(text) IS
    'internal: the run published under a name, or NULL if there is none that you may read';
