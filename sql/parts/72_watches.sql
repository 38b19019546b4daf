-- Watches, and the requests that their triggers leave.

CREATE SEQUENCE _gasched.watch_id;
COMMENT ON SEQUENCE _gasched.watch_id IS 'internal: numbers the watches';

-- The trigger reads the first four columns by position.
CREATE TABLE _gasched.watches (
    watch_id bigint PRIMARY KEY,
    login name NOT NULL,
    synchronous boolean NOT NULL,
    name text NOT NULL UNIQUE,
    draft boolean NOT NULL,
    params jsonb NOT NULL,
    keep integer NOT NULL,
    delay interval NOT NULL,
    attach boolean NOT NULL,
    caps jsonb
) USING heap;
COMMENT ON TABLE _gasched.watches IS 'internal: read it through gasched_watches';

CREATE FUNCTION _gasched.forget_watches() RETURNS trigger
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_forget_watches';
COMMENT ON FUNCTION _gasched.forget_watches() IS 'internal: makes every session read the watches again';

CREATE TRIGGER forget AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON _gasched.watches
FOR EACH STATEMENT EXECUTE FUNCTION _gasched.forget_watches();
ALTER TABLE _gasched.watches ENABLE ALWAYS TRIGGER forget;

-- One row for each transaction that changed an input. It has no index and vacuum never locks it to
-- shorten it, so a writer has nothing to wait for. It is not dumped.
CREATE TABLE _gasched.requests (
    watch_id bigint NOT NULL,
    transaction xid8 NOT NULL,
    requested_at timestamptz NOT NULL
) USING heap WITH (vacuum_truncate = false);
ALTER TABLE _gasched.requests REPLICA IDENTITY FULL;
COMMENT ON TABLE _gasched.requests IS 'internal: read it through gasched_queue';

SELECT pg_catalog.pg_extension_config_dump('_gasched.watch_id', '');
SELECT pg_catalog.pg_extension_config_dump('_gasched.watches', '');

CREATE FUNCTION gasched_enqueue() RETURNS trigger
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_enqueue() IS
    'trigger that asks for the watched timetables named by its arguments to be mended';

CREATE FUNCTION _gasched.login_fault(login name) RETURNS text
LANGUAGE sql STABLE
RETURN (SELECT CASE WHEN r.oid IS NULL THEN 'does not exist'
                    WHEN NOT r.rolcanlogin OR r.rolconnlimit = 0 AND NOT r.rolsuper THEN 'cannot log in'
                    WHEN NOT pg_catalog.has_database_privilege(r.oid, pg_catalog.current_database(), 'CONNECT')
                    THEN 'may not connect to this database' END
        FROM (SELECT) one LEFT JOIN pg_catalog.pg_roles r ON r.rolname = login);
COMMENT ON FUNCTION _gasched.login_fault(name) IS 'internal: why no worker can connect as a role, or NULL';

-- A worker must connect as a role that can log in. It then takes on the owner's rights.
CREATE FUNCTION _gasched.login_for(owner name) RETURNS name
LANGUAGE sql STABLE
RETURN CASE WHEN _gasched.login_fault(owner) IS NULL THEN owner ELSE SESSION_USER END;
COMMENT ON FUNCTION _gasched.login_for(name) IS 'internal: the role that a worker connects as';

CREATE FUNCTION _gasched.keep_session_user(watch_id bigint) RETURNS void
LANGUAGE sql
BEGIN ATOMIC
    UPDATE _gasched.watches w SET login = SESSION_USER WHERE w.watch_id = keep_session_user.watch_id;
END;
COMMENT ON FUNCTION _gasched.keep_session_user(bigint) IS
    'internal: makes a watch''s worker connect as this session did';

-- PostgreSQL applies a role's settings only to a session that logs in as it.
CREATE FUNCTION _gasched.caps_of(role name) RETURNS jsonb
LANGUAGE sql STABLE
RETURN (SELECT pg_catalog.jsonb_object_agg(o.option_name, o.option_value
                                           ORDER BY s.setrole <> 0, s.setdatabase <> 0)
        FROM pg_catalog.pg_db_role_setting s, pg_catalog.pg_options_to_table(s.setconfig) o
        WHERE s.setrole IN (0, pg_catalog.to_regrole(pg_catalog.quote_ident(role)))
          AND s.setdatabase IN (0, (SELECT d.oid FROM pg_catalog.pg_database d
                                    WHERE d.datname = pg_catalog.current_database()))
          AND o.option_name LIKE 'gasched.max%');
COMMENT ON FUNCTION _gasched.caps_of(name) IS 'internal: the caps that a session of a role would start with';

CREATE FUNCTION _gasched.save_watch(caller name, name text, draft boolean, synchronous boolean,
                                    params jsonb, keep integer, delay interval, attach boolean, caps jsonb)
RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    timetable record := _gasched.own_timetable(caller, name);
    fixed text;
    id bigint;
BEGIN
    IF jsonb_typeof(params) <> 'object' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'params must be a JSON object';
    END IF;
    SELECT min(key) INTO fixed FROM jsonb_object_keys(params) key
    WHERE key IN ('problem', 'schema', 'tables', 'staffing', 'timetable', 'around', 'baseline', 'store');
    IF fixed IS NOT NULL THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('a watch cannot set parameter "%s"', fixed),
            HINT = 'It reads the input of the published run. Publish a run that has the input you want.';
    END IF;
    IF jsonb_typeof(params -> 'hold_above') NOT IN ('number', 'null')
       OR params @? '$.hold_above ? (@ < 0 || @ > 1)' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('parameter "hold_above" must be a number from 0 to 1, not %s',
                             left(params ->> 'hold_above', 60)),
            HINT = 'It is the share of the timetable that a mend may remove or move; 1 holds no mend.';
    END IF;
    IF keep < 1 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('keep must be at least 1, not %s', keep);
    END IF;
    IF delay NOT BETWEEN '0' AND '1 hour' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('delay must be between 0 and 1 hour, not %s', delay);
    END IF;
    -- Whoever publishes one that it works around is then either seen by the watch, or sees it.
    PERFORM _gasched.lock_timetables(name, (_gasched.own_run(caller, timetable.run_id)).params -> 'around');
    INSERT INTO _gasched.watches AS w
    VALUES (nextval('_gasched.watch_id'),
            _gasched.login_for(timetable.owner), synchronous, name, draft, params, keep,
            delay, attach, caps)
    ON CONFLICT ON CONSTRAINT watches_name_key DO UPDATE
    SET (login, synchronous, draft, params, keep, delay, attach, caps) =
        (excluded.login, synchronous, draft, params, keep, delay, attach, caps)
    RETURNING w.watch_id INTO id;
    RETURN id;
END
$$;
COMMENT ON FUNCTION _gasched.save_watch(name, text, boolean, boolean, jsonb, integer, interval, boolean, jsonb)
    IS 'internal: checks and stores the settings of a watch';

CREATE FUNCTION gasched_watch(name text, draft boolean DEFAULT false,
                              synchronous boolean DEFAULT false, params jsonb DEFAULT '{}',
                              keep integer DEFAULT 10, delay interval DEFAULT '250 ms',
                              attach boolean DEFAULT true)
RETURNS text[]
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_watch(text, boolean, boolean, jsonb, integer, interval, boolean) IS
    'mends a published timetable whenever its input changes, and returns the tables that it watches';

CREATE FUNCTION _gasched.unwatch(caller name, name text) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    id bigint;
BEGIN
    PERFORM _gasched.own_timetable(caller, name);
    PERFORM _gasched.detach(name, '{}');
    PERFORM FROM _gasched.timetables t WHERE t.name = name FOR UPDATE;
    DELETE FROM _gasched.watches w WHERE w.name = name RETURNING w.watch_id INTO id;
    DELETE FROM _gasched.requests q WHERE q.watch_id = id;
    RETURN id IS NOT NULL;
END
$$;
COMMENT ON FUNCTION _gasched.unwatch(name, text) IS 'internal: see gasched_unwatch';

CREATE FUNCTION gasched_unwatch(name text) RETURNS boolean
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_forward';
COMMENT ON FUNCTION gasched_unwatch(text) IS
    'removes a watch with its triggers and requests, and says whether there was one';

CREATE FUNCTION _gasched.own_watch(caller name, name text) RETURNS _gasched.watches
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    watch record;
BEGIN
    PERFORM _gasched.own_timetable(caller, name);
    SELECT * INTO watch FROM _gasched.watches w WHERE w.name = own_watch.name;
    IF NOT FOUND THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('timetable "%s" is not watched', name),
            HINT = format('Call gasched_watch(%L) first.', name);
    END IF;
    RETURN watch;
END
$$;
COMMENT ON FUNCTION _gasched.own_watch(name, text) IS 'internal: a watch of the caller, or an error';

CREATE FUNCTION gasched_request_mend(name text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME';
COMMENT ON FUNCTION gasched_request_mend(text) IS
    'does what a watch''s trigger does, for a change that no trigger can see';

CREATE FUNCTION _gasched.followers(name text) RETURNS SETOF text
LANGUAGE sql STABLE STRICT
BEGIN ATOMIC
    SELECT t.name
    FROM _gasched.watches w JOIN _gasched.timetables t USING (name) JOIN _gasched.runs r USING (run_id)
    WHERE followers.name IN (r.params ->> 'staffing', r.params ->> 'timetable');
END;
COMMENT ON FUNCTION _gasched.followers(text) IS
    'internal: the watched timetables that have a published one as their input';

REVOKE EXECUTE ON FUNCTION gasched_enqueue, gasched_watch FROM PUBLIC;
