-- What keeps other roles from gaining the rights of the extension's owner. It comes last, in an
-- update too.

-- A stored run holds SQL and names the role to run it as. A grant on a view, or pg_write_all_data,
-- would be enough to forge one.
CREATE FUNCTION _gasched.refuse_other_writers() RETURNS trigger
LANGUAGE c AS 'MODULE_PATHNAME', 'gasched_refuse_other_writers';
COMMENT ON FUNCTION _gasched.refuse_other_writers() IS 'internal: lets only a table''s owner write to it';

-- This script finds functions and operators in the extension's schema too, and one there wins over
-- PostgreSQL's own if its arguments fit better.
CREATE FUNCTION _gasched.refuse_foreign_code() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    intruder text;
BEGIN
    WITH members AS MATERIALIZED (
        SELECT d.classid, d.objid
        FROM pg_depend d JOIN pg_extension e ON (d.refclassid, d.refobjid) = (e.tableoid, e.oid)
        WHERE e.extname = 'gasched' AND d.deptype = 'e'
    ), bodies AS (
        TABLE members
        UNION ALL SELECT r.tableoid, r.oid FROM pg_rewrite r JOIN members m
                  ON (m.classid, m.objid) = ('pg_class'::regclass, r.ev_class)
    ), code (refclassid, refobjid, owner) AS (
        SELECT tableoid, oid, proowner FROM pg_proc
        UNION ALL SELECT tableoid, oid, oprowner FROM pg_operator
    )
    SELECT min(pg_describe_object(refclassid, refobjid, 0)) INTO intruder
    FROM bodies JOIN pg_depend USING (classid, objid) JOIN code USING (refclassid, refobjid)
    JOIN pg_roles r ON r.oid = code.owner
    WHERE NOT r.rolsuper AND (refclassid, refobjid) NOT IN (TABLE members);
    IF intruder IS NOT NULL THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('gasched would call %s, which no superuser owns', intruder),
            HINT = 'Create the extension in a schema of its own.';
    END IF;
END
$$;
COMMENT ON FUNCTION _gasched.refuse_foreign_code() IS
    'internal: fails if the extension was bound to an ordinary role''s function or operator';

-- The extension works with its owner's rights, and an update may be run by another superuser.
CREATE FUNCTION _gasched.hand_to_owner() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT format('ALTER %s %s OWNER TO %s', o.type, o.identity, e.extowner::regrole)
        FROM pg_extension e JOIN pg_depend d ON (d.refclassid, d.refobjid, d.deptype) = (e.tableoid, e.oid, 'e')
        LEFT JOIN pg_class c ON (c.tableoid, c.oid) = (d.classid, d.objid)
        LEFT JOIN pg_proc p ON (p.tableoid, p.oid) = (d.classid, d.objid),
        pg_identify_object(d.classid, d.objid, 0) o
        WHERE e.extname = 'gasched' AND COALESCE(c.relowner, p.proowner) <> e.extowner
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;
COMMENT ON FUNCTION _gasched.hand_to_owner() IS 'internal: gives new objects to the extension''s owner';

CREATE FUNCTION _gasched.warn_of_replication() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    publication CONSTANT name := (SELECT min(pubname) FROM pg_publication WHERE puballtables);
BEGIN
    IF publication IS NOT NULL THEN
        RAISE WARNING USING
            MESSAGE = format('publication "%s" also replicates the tables of gasched', publication),
            DETAIL = 'A subscriber that lacks this version of gasched halts at the next stored run.',
            HINT = 'Publish FOR TABLES IN SCHEMA instead, or give each subscriber this version and '
                   'refresh its subscription.';
    END IF;
END
$$;
COMMENT ON FUNCTION _gasched.warn_of_replication() IS 'internal: warns of a publication FOR ALL TABLES';

CREATE FUNCTION _gasched.guard() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kept regclass;
BEGIN
    FOR kept IN SELECT oid FROM pg_class WHERE relnamespace = '_gasched'::regnamespace AND relkind = 'r' LOOP
        EXECUTE format('CREATE OR REPLACE TRIGGER closed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE '
                       'ON %s EXECUTE FUNCTION _gasched.refuse_other_writers()', kept);
    END LOOP;
    PERFORM _gasched.refuse_foreign_code();
    PERFORM _gasched.hand_to_owner();
    PERFORM _gasched.warn_of_replication();
END
$$;
COMMENT ON FUNCTION _gasched.guard() IS 'internal: ends an installation or an upgrade';

SELECT _gasched.guard();
