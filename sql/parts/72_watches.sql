-- Watches: the triggers on a published timetable's input, and the requests that they leave.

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
    attach boolean NOT NULL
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

-- A hash is longer than any name that is kept, so no timetable can be named to claim another's triggers.
CREATE FUNCTION _gasched.trigger_name(name text) RETURNS name
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN 'gasched_watch_' || CASE WHEN name ~ '^[ -~]{1,48}$' THEN name ELSE pg_catalog.left(
    pg_catalog.encode(pg_catalog.sha256(pg_catalog.convert_to(name, 'UTF8')), 'hex'), 49) END;
COMMENT ON FUNCTION _gasched.trigger_name(text) IS 'internal: the name of a watch''s triggers';

CREATE FUNCTION _gasched.attached(name text) RETURNS SETOF regclass
LANGUAGE sql STABLE STRICT PARALLEL SAFE
BEGIN ATOMIC
    SELECT g.tgrelid::regclass FROM pg_catalog.pg_trigger g
    WHERE g.tgfoid = 'gasched_enqueue'::regproc AND g.tgname = _gasched.trigger_name(name);
END;
COMMENT ON FUNCTION _gasched.attached(text) IS 'internal: the tables that have a watch''s trigger';

CREATE FUNCTION _gasched.watched_tables(name text) RETURNS text[]
LANGUAGE sql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp
RETURN ARRAY(SELECT a::text FROM _gasched.attached(name) a ORDER BY 1);
COMMENT ON FUNCTION _gasched.watched_tables(text) IS 'internal: the same, as qualified names';

-- A statement trigger fires only on the table that the statement names, and rows reach an input
-- through its partitions and through its parents as well.
CREATE FUNCTION _gasched.written_through(relations oid[])
RETURNS TABLE (relation regclass, kind "char")
LANGUAGE sql STABLE STRICT
BEGIN ATOMIC
    WITH RECURSIVE below (oid) AS (
        SELECT pg_catalog.unnest(relations)
        UNION SELECT i.inhrelid FROM pg_catalog.pg_inherits i JOIN below ON i.inhparent = below.oid
    ), family (oid) AS (
        SELECT oid FROM below
        UNION SELECT i.inhparent FROM pg_catalog.pg_inherits i JOIN family ON i.inhrelid = family.oid
    )
    SELECT c.oid::regclass, c.relkind
    FROM family JOIN pg_catalog.pg_class c USING (oid)
    WHERE c.relkind IN ('r', 'p', 'f', 'm')
      AND c.relnamespace NOT IN ('pg_catalog'::regnamespace, '_gasched'::regnamespace)
    ORDER BY c.oid;
END;
COMMENT ON FUNCTION _gasched.written_through(oid[]) IS
    'internal: the tables through which rows of these relations can change';

CREATE FUNCTION _gasched.unwatched(name text, relations oid[]) RETURNS text[]
LANGUAGE sql STABLE STRICT
RETURN (SELECT pg_catalog.array_agg(t.relation::text)
        FROM _gasched.watches w, _gasched.written_through(relations) t
        WHERE w.name = unwatched.name AND w.attach AND t.kind <> 'm'
          AND t.relation NOT IN (SELECT _gasched.attached(w.name)));
COMMENT ON FUNCTION _gasched.unwatched(text, oid[]) IS
    'internal: the tables that need a watch''s trigger and have none, or NULL';

-- Dropping a trigger takes the table's owner, while creating it took only the TRIGGER privilege.
CREATE FUNCTION _gasched.detach(name text, kept regclass[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    relation regclass;
BEGIN
    FOR relation IN SELECT a FROM _gasched.attached(name) a WHERE a <> ALL (kept) LOOP
        EXECUTE format('DROP TRIGGER %I ON %s', _gasched.trigger_name(name), relation);
    END LOOP;
END
$$;
COMMENT ON FUNCTION _gasched.detach(text, regclass[]) IS 'internal: drops a watch''s other triggers';

-- Returns the commands that attach the missing triggers, for the caller to run with its own rights.
CREATE FUNCTION _gasched.plan_triggers(name text, relations oid[]) RETURNS SETOF text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    unseen record;
BEGIN
    FOR unseen IN SELECT * FROM _gasched.written_through(relations)
                  WHERE kind IN ('f', 'm') LOOP
        RAISE WARNING USING
            MESSAGE = format(CASE unseen.kind
                WHEN 'f' THEN 'the watch cannot see changes made at the far end of foreign table %s'
                ELSE 'the watch cannot see a refresh of materialized view %s' END, unseen.relation),
            HINT = format('Call gasched_request_mend(%L) after such a change.', name);
    END LOOP;
    PERFORM _gasched.detach(
        name, ARRAY(SELECT t.relation FROM _gasched.written_through(relations) t));
    RETURN QUERY
    SELECT format('CREATE TRIGGER %I AFTER INSERT OR UPDATE OR DELETE %s ON %s '
                  'FOR EACH STATEMENT EXECUTE FUNCTION %s(%L)',
                  _gasched.trigger_name(name),
                  CASE WHEN t.kind <> 'f' THEN 'OR TRUNCATE' END, t.relation,
                  $name$@extschema@.gasched_enqueue$name$, name)
    FROM _gasched.written_through(relations) t
    WHERE t.kind <> 'm' AND t.relation NOT IN (SELECT _gasched.attached(name));
END
$$;
COMMENT ON FUNCTION _gasched.plan_triggers(text, oid[]) IS
    'internal: drops a watch''s needless triggers, and lists the commands for the missing ones';

-- A worker must connect as a role that can log in. It then takes on the owner's rights.
CREATE FUNCTION _gasched.login_for(owner name) RETURNS name
LANGUAGE sql STABLE
RETURN COALESCE((SELECT r.rolname FROM pg_catalog.pg_roles r
                 WHERE r.rolname = owner AND r.rolcanlogin AND pg_catalog.has_database_privilege(
                           r.oid, pg_catalog.current_database(), 'CONNECT')),
                SESSION_USER);
COMMENT ON FUNCTION _gasched.login_for(name) IS 'internal: the role that a worker connects as';

CREATE FUNCTION _gasched.save_watch(caller name, name text, draft boolean, synchronous boolean,
                                    params jsonb, keep integer, delay interval, attach boolean)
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
    WHERE key IN ('problem', 'schema', 'tables', 'staffing', 'timetable', 'baseline', 'store');
    IF fixed IS NOT NULL THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('a watch cannot set parameter "%s"', fixed),
            HINT = 'It reads the input of the published run. Publish a run that has the input you want.';
    END IF;
    IF keep < 1 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('keep must be at least 1, not %s', keep);
    END IF;
    IF delay NOT BETWEEN '0' AND '1 hour' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('delay must be between 0 and 1 hour, not %s', delay);
    END IF;
    PERFORM FROM _gasched.timetables t WHERE t.name = name FOR UPDATE;
    INSERT INTO _gasched.watches AS w
    VALUES (nextval('_gasched.watch_id'),
            _gasched.login_for(timetable.owner), synchronous, name, draft, params, keep,
            delay, attach)
    ON CONFLICT ON CONSTRAINT watches_name_key DO UPDATE
    SET (login, synchronous, draft, params, keep, delay, attach) =
        (excluded.login, synchronous, draft, params, keep, delay, attach)
    RETURNING w.watch_id INTO id;
    RETURN id;
END
$$;
COMMENT ON FUNCTION _gasched.save_watch(name, text, boolean, boolean, jsonb, integer, interval, boolean)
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
