-- Mends: what a watch did about each batch of requests.

CREATE TABLE _gasched.mends (
    name text,
    mend bigint,
    outcome text NOT NULL,
    baseline bigint NOT NULL,
    run_id bigint,
    moved integer,
    requests bigint NOT NULL,
    requested_at timestamptz,
    finished_at timestamptz NOT NULL,
    message text,
    unwatched text[],
    PRIMARY KEY (name, mend)
);
COMMENT ON TABLE _gasched.mends IS 'internal: read it through gasched_mends';
SELECT pg_catalog.pg_extension_config_dump('_gasched.mends', '');

CREATE VIEW gasched_mends WITH (security_barrier) AS
SELECT m.* FROM _gasched.mends m JOIN _gasched.timetables t USING (name)
WHERE _gasched_acts_for(t.owner);
COMMENT ON VIEW gasched_mends IS 'what your watches did about each change, and why if they did not publish';
GRANT SELECT ON gasched_mends TO PUBLIC;

CREATE VIEW _gasched.failures AS
SELECT m.name, COALESCE(m.message, m.outcome) AS reason
FROM _gasched.mends m JOIN _gasched.timetables t ON t.name = m.name AND t.run_id = m.baseline
WHERE m.outcome IN ('held', 'refused', 'failed')
  AND m.mend = (SELECT pg_catalog.max(l.mend) FROM _gasched.mends l WHERE l.name = m.name);
COMMENT ON VIEW _gasched.failures IS 'internal: the timetables that stand as their last mend could not mend them';

CREATE FUNCTION _gasched.failure(name text) RETURNS SETOF text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT f.reason FROM _gasched.failures f WHERE f.name = failure.name;
END;
COMMENT ON FUNCTION _gasched.failure(text) IS 'internal: why a timetable was not mended, if it was not';

CREATE FUNCTION _gasched.obstacle(owner name, login name, setback text) RETURNS text
LANGUAGE sql STABLE
RETURN CASE
    WHEN pg_catalog.to_regrole(pg_catalog.quote_ident(owner)) IS NULL
    THEN pg_catalog.format('its owner, role "%s", was dropped or renamed', owner)
    WHEN _gasched.login_fault(login) IS NOT NULL
    THEN pg_catalog.format('no worker can start: role "%s" %s. Call gasched_watch() again, or '
                           'gasched_work_queue()', login, _gasched.login_fault(login))
    ELSE setback END;
COMMENT ON FUNCTION _gasched.obstacle(name, name, text) IS 'internal: what keeps a job in the queue, or NULL';

CREATE VIEW gasched_watches WITH (security_barrier) AS
SELECT w.name, t.owner, w.login, w.draft, w.synchronous, w.params, w.keep, w.delay,
       w.attach, _gasched.watched_tables(w.name) AS tables,
       COALESCE((SELECT f.reason FROM _gasched.failures f WHERE f.name = w.name),
                _gasched.obstacle(t.owner, w.login, t.setback) COLLATE "default") AS failure
FROM _gasched.watches w JOIN _gasched.timetables t USING (name)
WHERE _gasched_acts_for(t.owner);
COMMENT ON VIEW gasched_watches IS
    'your watches, with their settings, their tables, and why one is not being mended';
GRANT SELECT ON gasched_watches TO PUBLIC;

CREATE FUNCTION _gasched.count_requests(watch_id bigint, OUT requests bigint, OUT delay numeric)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT (SELECT count(*) FROM _gasched.requests q WHERE q.watch_id = w.watch_id),
           extract(epoch FROM w.delay)
    FROM _gasched.watches w WHERE w.watch_id = count_requests.watch_id;
END;
COMMENT ON FUNCTION _gasched.count_requests(bigint) IS 'internal: how many requests a watch has';

-- The published run gives the input and the rules. How it was searched for does not carry over, nor
-- does a low weight for changes, which would reshuffle the timetable at every request. The watch's
-- own weight does not count for an echo, or two watches could take turns at that for ever.
CREATE FUNCTION _gasched.plan_mend(watch_id bigint)
RETURNS TABLE (name text, version integer, baseline bigint, owner name, params jsonb,
               search_path text, settings jsonb, inputs jsonb, seen pg_snapshot, requested boolean,
               login name, owner_caps jsonb, caps jsonb, fuller bigint, line bigint, around jsonb,
               chain text[])
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT t.name, t.version, t.run_id, t.owner,
           r.params - '{seconds, work, generations, stall, seed, algorithm, ga, store}'::text[]
               || '{"workers": 1}' || (w.params - 'hold_above'::text) || pg_catalog.jsonb_build_object(
                   'baseline', t.run_id,
                   'rules', COALESCE(r.params -> 'rules', '{}') - 'changes'::text
                            || COALESCE(NULLIF(w.params -> 'rules', 'null'), '{}')
                               - CASE WHEN c.chain IS NULL THEN '' ELSE 'changes' END),
           r.search_path, r.settings, r.inputs, pg_catalog.pg_current_snapshot(),
           EXISTS (SELECT FROM _gasched.requests q WHERE q.watch_id = w.watch_id),
           w.login, _gasched.caps_of(t.owner), w.caps, _gasched.fuller_run(t),
           (SELECT COALESCE(p.stored_in, p.run_id) FROM _gasched.runs p WHERE p.run_id = t.run_id),
           r.params -> 'around', c.chain
    FROM _gasched.watches w JOIN _gasched.timetables t USING (name), _gasched.recall(t.run_id) r,
         _gasched.chain_behind(w.watch_id, r.params -> 'around') c (chain)
    WHERE w.watch_id = plan_mend.watch_id;
END;
COMMENT ON FUNCTION _gasched.plan_mend(bigint) IS 'internal: the run that would mend a watched timetable';

CREATE FUNCTION _gasched.prune_mends(name text, keep integer) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    old_runs bigint[];
BEGIN
    -- Counted by kind, so that a stream of harmless changes does not push out those that mattered.
    WITH ranked AS (
        SELECT m.mend, row_number() OVER (PARTITION BY m.outcome = 'published', m.moved = 0
                                          ORDER BY m.mend DESC) AS age
        FROM _gasched.mends m WHERE m.name = name
    ), pruned AS (
        DELETE FROM _gasched.mends m USING ranked
        WHERE m.name = name AND m.mend = ranked.mend AND ranked.age > keep
        RETURNING m.run_id
    )
    SELECT array_agg(pruned.run_id) INTO old_runs FROM pruned;

    -- A kept mend needs its baseline too, or what it moved could not be listed.
    WITH pruned AS (
        DELETE FROM _gasched.versions v
        WHERE v.name = name AND v.published_by IS NULL AND NOT EXISTS (
            SELECT FROM _gasched.mends m WHERE m.name = name AND v.run_id IN (m.run_id, m.baseline))
          AND v.run_id NOT IN (SELECT unnest(ARRAY[t.run_id, COALESCE(t.fuller_run_id, 0)])
                               FROM _gasched.timetables t WHERE t.name = name)
        RETURNING v.run_id
    )
    SELECT old_runs || array_agg(pruned.run_id) INTO old_runs FROM pruned;
    PERFORM _gasched.delete_runs(old_runs);
END
$$;
COMMENT ON FUNCTION _gasched.prune_mends(text, integer) IS 'internal: bounds the history of a watch';

CREATE FUNCTION _gasched.claim_mend(watch_id bigint, version integer, around jsonb) RETURNS boolean
LANGUAGE sql
BEGIN ATOMIC
    SELECT _gasched.lock_timetables(w.name, around) FROM _gasched.watches w WHERE w.watch_id = claim_mend.watch_id;
    SELECT EXISTS (SELECT FROM _gasched.timetables t JOIN _gasched.watches w USING (name)
                   WHERE w.watch_id = claim_mend.watch_id AND t.version = claim_mend.version);
END;
COMMENT ON FUNCTION _gasched.claim_mend(bigint, integer, jsonb) IS
    'internal: locks a watched timetable, and says whether it still has the version that a mend started from';

-- Publishes a claimed mend's run if it may, records the outcome, and clears the requests that it saw.
CREATE FUNCTION _gasched.end_mend(watch_id bigint, seen pg_snapshot, run_id bigint, failure text,
                                  relations oid[], chain text[])
RETURNS TABLE (notice jsonb, changed boolean, echoed boolean)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    timetable _gasched.timetables;
    watch _gasched.watches;
    run _gasched.runs;
    outcome text := 'failed';
    message text := failure;
    moved integer;
    disturbed bigint;
    differs boolean;
    concerns_others boolean;
BEGIN
    SELECT * INTO STRICT watch FROM _gasched.watches w WHERE w.watch_id = watch_id;
    UPDATE _gasched.timetables t SET setback = NULL, setback_at = NULL WHERE t.name = watch.name
    RETURNING * INTO STRICT timetable;

    SELECT * INTO run FROM _gasched.runs r WHERE r.run_id = run_id;
    IF FOUND THEN
        SELECT count(*), count(*) FILTER (WHERE d.change IN ('removed', 'time', 'lecturer', 'room'))
        INTO moved, disturbed FROM _gasched.differences(timetable.run_id, run_id) d;
        differs := moved > 0 OR run.problem = 'exam' AND _gasched.seats_or_duties_differ(timetable.run_id, run_id);
        IF EXISTS (SELECT FROM _gasched.neighbours(watch.name) n WHERE n.watch_id IS NOT NULL) THEN
            concerns_others := differs OR _gasched.students_or_days_differ(timetable.run_id, run_id);
        END IF;
        message := CASE WHEN run.hard_violations > 0 THEN run.message ELSE
            COALESCE(_gasched.reason_to_hold(timetable, run, disturbed, (watch.params ->> 'hold_above')::numeric),
                     CASE WHEN concerns_others THEN _gasched.chase(watch.name, chain) END)
            || format('. If that is meant, call gasched_publish(%s, %L)', run_id, watch.name) END;
        outcome := CASE WHEN run.hard_violations > 0 THEN 'refused'
                        WHEN watch.draft AND differs THEN 'draft'
                        WHEN message IS NOT NULL THEN 'held'
                        WHEN watch.draft THEN 'unchanged'
                        ELSE 'published' END;
    END IF;
    IF outcome = 'published' THEN
        PERFORM _gasched.add_version(NULL, run_id, watch.name, false);
        PERFORM _gasched.note_shrinking(timetable, run_id);
        PERFORM _gasched.echo(watch.name, chain) WHERE concerns_others;
    END IF;

    WITH answered AS (
        DELETE FROM _gasched.requests q
        WHERE q.watch_id = watch_id
          AND (pg_visible_in_snapshot(q.transaction, seen) OR q.transaction = pg_current_xact_id())
        RETURNING q.requested_at
    )
    INSERT INTO _gasched.mends
    SELECT watch.name,
           (SELECT coalesce(max(m.mend), 0) + 1 FROM _gasched.mends m
            WHERE m.name = watch.name),
           outcome, timetable.run_id, run_id, moved, count(*), min(answered.requested_at),
           clock_timestamp(), message, _gasched.unwatched(watch.name, relations)
    FROM answered;
    PERFORM _gasched.prune_mends(watch.name, watch.keep);

    -- Anyone may listen, so the notice leaves out the message, which may name people.
    RETURN QUERY SELECT jsonb_build_object('event', 'mend', 'name', watch.name, 'outcome', outcome,
                                           'run_id', run_id, 'baseline', timetable.run_id,
                                           'moved', moved),
                        outcome = 'published' AND moved > 0, outcome = 'published' AND concerns_others IS TRUE;
END
$$;
COMMENT ON FUNCTION _gasched.end_mend(bigint, pg_snapshot, bigint, text, oid[], text[]) IS
    'internal: acts on the result of a mend';
