-- Published timetables. A name belongs to the role whose run was first published under it.
--
-- A public function gasched_x that is bound to gasched_forward calls _gasched.x with the rights of
-- the extension's owner, passing the calling role first.

-- While mends shrink a timetable, fuller_run_id is its version from before that: see 74_holding.sql.
-- For changed_at and chain, see 73_around.sql.
CREATE TABLE _gasched.timetables (
    name text PRIMARY KEY,
    owner name NOT NULL,
    run_id bigint NOT NULL,
    version integer NOT NULL,
    readers name[] NOT NULL DEFAULT '{}',
    fuller_run_id bigint,
    shrunk_at timestamptz,
    setback text,
    setback_at timestamptz,
    changed_at timestamptz,
    chain text[]
);
COMMENT ON TABLE _gasched.timetables IS 'internal: the run that is published under each name';

CREATE TABLE _gasched.versions (
    name text,
    version integer,
    run_id bigint NOT NULL,
    published_at timestamptz NOT NULL,
    published_by name,
    forced boolean NOT NULL,
    PRIMARY KEY (name, version)
);
CREATE INDEX ON _gasched.versions (run_id);
COMMENT ON TABLE _gasched.versions IS 'internal: read it through gasched_publications';

SELECT pg_catalog.pg_extension_config_dump('_gasched.timetables', '');
SELECT pg_catalog.pg_extension_config_dump('_gasched.versions', '');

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
FROM _gasched.timetables t
WHERE _gasched_acts_for(t.owner)
   OR EXISTS (SELECT FROM pg_catalog.unnest(t.readers) reader
              WHERE reader = 'public' OR _gasched_acts_for(reader))
   OR _gasched_reads_all_timetables();
COMMENT ON VIEW _gasched_readable IS 'internal: the published timetables that you may read';

CREATE VIEW gasched_timetable WITH (security_barrier) AS
SELECT t.name, t.run_id, a.course_id, a.defence_id, a.meeting, a.slot_id, a.weekday, a.date, a.starts,
       a.ends, a.room_id, a.seats, a.lecturer_ids, a.weeks
FROM _gasched_readable t JOIN _gasched.runs r USING (run_id)
JOIN _gasched.assignments a ON a.run_id = COALESCE(r.stored_in, r.run_id)
WHERE COALESCE(a.added_in <= r.run_id, true) AND COALESCE(a.removed_in > r.run_id, true);
COMMENT ON VIEW gasched_timetable IS 'the rows of each published timetable that you may read';

CREATE VIEW gasched_publications WITH (security_barrier) AS
SELECT v.name, v.version, v.run_id, v.version = t.version AS current, v.published_at,
       v.published_by, v.forced, t.owner, t.readers
FROM _gasched.timetables t JOIN _gasched.versions v USING (name)
WHERE _gasched_acts_for(t.owner);
COMMENT ON VIEW gasched_publications IS
    'every kept version of your timetables; published_by is NULL where a watch published it';

CREATE VIEW _gasched_revisions WITH (security_barrier) AS
SELECT r.run_id, COALESCE(r.revision, r.run_id) AS revision, COALESCE(r.revised_at, r.finished_at) AS revised_at,
       ARRAY(SELECT e.run_id FROM _gasched.runs e
             WHERE e.run_id <> r.run_id AND _gasched_acts_for(e.owner) AND (
                 e.run_id::text = r.params ->> 'baseline' OR e.run_id IN (
                     SELECT o.run_id FROM _gasched.versions v JOIN _gasched.versions o USING (name)
                     WHERE v.run_id = r.run_id AND o.version < v.version))) AS earlier_runs
FROM _gasched.runs r WHERE _gasched_acts_for(r.owner);
COMMENT ON VIEW _gasched_revisions IS 'internal: how new each of your runs is to a calendar, and what it replaces';

GRANT SELECT ON _gasched_readable, gasched_timetable, gasched_publications, _gasched_revisions TO PUBLIC;

CREATE FUNCTION _gasched_published_run(name text) RETURNS bigint
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT t.run_id FROM _gasched_readable t WHERE t.name = _gasched_published_run.name);
COMMENT ON FUNCTION _gasched_published_run(text) IS
    'internal: the run published under a name, or NULL if there is none that you may read';

CREATE FUNCTION _gasched.may_act(caller name, owner name) RETURNS boolean
LANGUAGE sql STABLE
RETURN COALESCE(
    pg_catalog.pg_has_role(caller, pg_catalog.to_regrole(pg_catalog.quote_ident(owner)), 'USAGE'),
    (SELECT r.rolsuper FROM pg_catalog.pg_roles r WHERE r.rolname = caller));
COMMENT ON FUNCTION _gasched.may_act(name, name) IS 'internal: has one role the rights of another?';

CREATE FUNCTION _gasched.own_run(caller name, run_id bigint) RETURNS _gasched.runs
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run record;
BEGIN
    SELECT * INTO run FROM _gasched.runs r
    WHERE r.run_id = own_run.run_id AND _gasched.may_act(caller, r.owner);
    IF NOT FOUND THEN
        RAISE undefined_object USING MESSAGE = format('run %s does not exist', run_id),
            HINT = 'Your runs are listed in gasched_runs.';
    END IF;
    RETURN run;
END
$$;
COMMENT ON FUNCTION _gasched.own_run(name, bigint) IS 'internal: a run of the caller, or an error';

CREATE FUNCTION _gasched.own_timetable(caller name, name text) RETURNS _gasched.timetables
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    timetable record;
BEGIN
    SELECT * INTO timetable FROM _gasched.timetables t
    WHERE t.name = own_timetable.name;
    IF NOT FOUND THEN
        RAISE undefined_object USING MESSAGE = format('no timetable is published as "%s"', name),
            HINT = 'Yours are listed in gasched_publications; gasched_publish() adds one.';
    END IF;
    IF NOT _gasched.may_act(caller, timetable.owner) THEN
        RAISE insufficient_privilege USING MESSAGE = format('must be owner of timetable "%s"', name);
    END IF;
    RETURN timetable;
END
$$;
COMMENT ON FUNCTION _gasched.own_timetable(name, text) IS
    'internal: a published timetable of the caller, or an error';

CREATE FUNCTION _gasched.check_publishable(caller name, run_id bigint, name text, forced boolean) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run record := _gasched.own_run(caller, run_id);
    timetable record;
BEGIN
    -- Wherever a name is accepted, so is a run's id.
    IF name ~ '^[[:space:]]*[-+]?[0-9]*[[:space:]]*$' OR octet_length(name) > 200 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('"%s" cannot name a timetable', left(name, 60)),
            HINT = 'A name is neither blank nor a number, and has at most 200 bytes.';
    END IF;
    IF run.hard_violations IS NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('run %s has no timetable: its status is "%s"', run_id, run.status);
    END IF;
    -- Locked before the run is rechecked, or a mend of the old version could meanwhile answer a
    -- change that the recheck did not see.
    PERFORM _gasched.lock_timetables(name, CASE WHEN NOT forced THEN run.params -> 'around' END);
    IF NOT EXISTS (SELECT FROM _gasched.timetables t WHERE t.name = check_publishable.name) THEN
        RETURN;
    END IF;
    -- A watch runs the published run's queries as the name's owner, so no one else may write them.
    timetable := _gasched.own_timetable(caller, name);
    IF timetable.owner <> run.owner THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('timetable "%s" belongs to role "%s", but run %s to role "%s"',
                             name, timetable.owner, run_id, run.owner),
            HINT = format('Make the run after SET ROLE %I, or use another name.', timetable.owner);
    END IF;
    IF run.problem <> (_gasched.own_run(caller, timetable.run_id)).problem THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('run %s solves the %s problem, and timetable "%s" another',
                             run_id, run.problem, name),
            HINT = 'Publish it under another name.';
    END IF;
END
$$;
COMMENT ON FUNCTION _gasched.check_publishable(name, bigint, text, boolean) IS
    'internal: refuses a run that the caller may not publish under a name';

CREATE FUNCTION _gasched.add_version(publisher name, run_id bigint, name text, forced boolean)
RETURNS integer
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    run_owner name;
    new_version integer;
BEGIN
    -- Calendars must take what was published last for the newest, so a run that returns is given a
    -- number above every run's. This also keeps gasched_prune() from deleting it from an older snapshot.
    UPDATE _gasched.runs r
    SET (revision, revised_at) = (
        SELECT CASE WHEN overtaken THEN nextval('_gasched.run_id') ELSE COALESCE(r.revision, run_id) END,
               CASE WHEN overtaken THEN clock_timestamp() ELSE r.revised_at END
        FROM (SELECT EXISTS (
                  SELECT FROM _gasched.runs later
                  WHERE later.revision > r.revision AND later.owner = r.owner
                     OR COALESCE(later.revision, later.run_id) > COALESCE(r.revision, run_id)
                        AND later.run_id IN (SELECT v.run_id FROM _gasched.versions v WHERE v.name = name))
                  AS overtaken) others)
    WHERE r.run_id = run_id
    RETURNING r.owner INTO run_owner;
    IF FOUND THEN
        INSERT INTO _gasched.timetables AS t VALUES (name, run_owner, run_id, 1)
        ON CONFLICT ON CONSTRAINT timetables_pkey
        DO UPDATE SET run_id = excluded.run_id, version = t.version + 1, fuller_run_id = NULL
        WHERE t.owner = excluded.owner
        RETURNING t.version INTO new_version;
    END IF;
    IF new_version IS NULL THEN
        RAISE serialization_failure USING MESSAGE = format(
            'meanwhile run %s was pruned, or another role took the name "%s"', run_id, name);
    END IF;
    INSERT INTO _gasched.versions
    VALUES (name, new_version, run_id, clock_timestamp(), publisher, forced);
    RETURN new_version;
END
$$;
COMMENT ON FUNCTION _gasched.add_version(name, bigint, text, boolean) IS
    'internal: switches a name to a run, and returns the new version';

CREATE FUNCTION gasched_publish(run_id bigint, name text, force boolean DEFAULT false)
RETURNS integer
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_publish(bigint, text, boolean) IS
    'rechecks a run against today''s input, shows it in gasched_timetable, and returns its version';

CREATE FUNCTION _gasched.unpublish(caller name, name text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
BEGIN
    PERFORM _gasched.unwatch(caller, name);
    DELETE FROM _gasched.timetables t WHERE t.name = name;
    DELETE FROM _gasched.versions v WHERE v.name = name;
    DELETE FROM _gasched.mends m WHERE m.name = name;
END
$$;
COMMENT ON FUNCTION _gasched.unpublish(name, text) IS 'internal: see gasched_unpublish';

CREATE FUNCTION gasched_unpublish(name text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_change_access';
COMMENT ON FUNCTION gasched_unpublish(text) IS
    'removes a name with its versions, grants and watch; the runs stay until they are pruned';

CREATE FUNCTION _gasched.grant(caller name, name text, role name) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
BEGIN
    PERFORM _gasched.own_timetable(caller, name);
    IF role <> 'public' AND to_regrole(quote_ident(role)) IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('role "%s" does not exist', role);
    END IF;
    UPDATE _gasched.timetables t SET readers = array_remove(t.readers, role) || role
    WHERE t.name = name;
END
$$;
COMMENT ON FUNCTION _gasched.grant(name, text, name) IS 'internal: see gasched_grant';

CREATE FUNCTION gasched_grant(name text, role name) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_change_access';
COMMENT ON FUNCTION gasched_grant(text, name) IS
    'lets a role, or public, read one published timetable in gasched_timetable';

CREATE FUNCTION _gasched.revoke(caller name, name text, role name) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
BEGIN
    IF role <> ALL ((_gasched.own_timetable(caller, name)).readers) THEN
        RAISE WARNING SQLSTATE '01006' USING
            MESSAGE = format('timetable "%s" was not granted to role "%s"', name, role);
    END IF;
    UPDATE _gasched.timetables t SET readers = array_remove(t.readers, role)
    WHERE t.name = name;
END
$$;
COMMENT ON FUNCTION _gasched.revoke(name, text, name) IS 'internal: see gasched_revoke';

CREATE FUNCTION gasched_revoke(name text, role name) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_change_access';
COMMENT ON FUNCTION gasched_revoke(text, name) IS 'takes back what gasched_grant() gave';

-- What is needed to read a stored run's input again, from the same relations.
CREATE FUNCTION _gasched.recall(run_id bigint)
RETURNS TABLE (owner name, params jsonb, search_path text, settings jsonb, inputs jsonb)
LANGUAGE sql STABLE STRICT
BEGIN ATOMIC
    SELECT r.owner,
           r.params - 'baseline'::text || pg_catalog.jsonb_build_object(
               'tables', COALESCE(r.params -> 'tables', '{}') || COALESCE(s.tables, '{}')),
           s.search_path, r.settings, r.inputs
    FROM _gasched.runs r,
         LATERAL (SELECT pg_catalog.jsonb_object_agg(
                             key, COALESCE(value -> 'relation', value -> 'query')) AS tables,
                         pg_catalog.min(value ->> 'search_path') AS search_path
                  FROM pg_catalog.jsonb_each(r.inputs)) s
    WHERE r.run_id = recall.run_id;
END;
COMMENT ON FUNCTION _gasched.recall(bigint) IS 'internal: how to read a run''s input again';
