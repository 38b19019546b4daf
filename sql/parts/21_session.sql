-- What an input reads of the session that it is read in, so that another session can read the same.

-- Follows names in the text, since the catalogue does not know what a function's body uses. That
-- may find too much, which costs only a setting recorded in vain or a mend left to a worker.
CREATE FUNCTION _gasched_code_behind(queries text, schemas name[], policed boolean) RETURNS SETOF text
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp SET jit = off
BEGIN ATOMIC
    WITH RECURSIVE code (source) AS (
        SELECT queries COLLATE "C"
        UNION
        SELECT found.source COLLATE "C"
        FROM code,
        -- An identifier is in double quotes, or has no space and no punctuation but _ and $.
        (VALUES ($$(?:"((?:[^"]|"")+)"|([^][:space:]!-#%-/:-@[\\^`{-~]+))$$)) patterns (identifier),
        LATERAL (SELECT concat_ws(' ', code.source, string_agg(o.oprcode::text, ' '))
                 FROM pg_operator o JOIN pg_proc p ON p.oid = o.oprcode JOIN pg_language l ON l.oid = p.prolang
                 WHERE o.oprnamespace <> 'pg_catalog'::regnamespace AND l.lanname NOT IN ('c', 'internal')
                   AND strpos(code.source, o.oprname) > 0) with_operators (source),
        LATERAL (SELECT DISTINCT COALESCE(replace(m[1], '""', '"'), lower(m[2] COLLATE "C"))::name AS qualifier,
                                 COALESCE(replace(m[3], '""', '"'), lower(m[4] COLLATE "C"))::name AS word
                 FROM regexp_matches(with_operators.source,
                                     '(?:' || identifier || $$\s*\.\s*)?$$ || identifier, 'g') m) w,
        LATERAL (SELECT p.pronamespace, pg_get_functiondef(p.oid) FROM pg_proc p
                 WHERE p.proname = w.word AND p.prokind IN ('f', 'p')
                 UNION ALL
                 SELECT c.relnamespace, pg_get_viewdef(c.oid) FROM pg_class c
                 WHERE c.relname = w.word AND c.relkind = 'v'
                 UNION ALL
                 SELECT c.relnamespace, pg_get_expr(y.polqual, c.oid)
                 FROM pg_class c JOIN pg_policy y ON y.polrelid = c.oid
                 WHERE c.relname = w.word AND c.relrowsecurity AND y.polcmd IN ('r', '*')
                   AND (policed OR row_security_active(c.oid))) found (schema, source)
        JOIN pg_namespace n ON n.oid = found.schema
        WHERE n.nspname NOT IN ('pg_catalog', 'information_schema', '_gasched')
          AND w.word !~ '^_?gasched_'
          AND COALESCE(n.nspname = w.qualifier,
                       n.nspname = ANY (schemas) OR strpos(code.source, n.nspname) > 0)
    )
    SELECT source FROM code;
END;
COMMENT ON FUNCTION _gasched_code_behind(text, name[], boolean) IS
    'internal: some queries, and the text of the views, policies and functions that they may use';

CREATE FUNCTION _gasched_session_reads(queries text, schemas name[], policed boolean) RETURNS SETOF text
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp
BEGIN ATOMIC
    SELECT DISTINCT CASE WHEN COALESCE(m[1], m[3]) IS NOT NULL THEN COALESCE(m[1], m[3])
                         WHEN m[2] = 'session_user' THEN 'session_authorization'
                         WHEN m[2] = 'current_setting' THEN '*'
                         ELSE COALESCE(m[2], 'pg_backend_pid') || '()' END
    FROM _gasched_code_behind(queries, schemas, policed) source,
         regexp_matches(lower(source COLLATE "C"), concat_ws('|',
             $$\mcurrent_setting\s*\(\s*'+([^']+)'+(?:::text)?\s*[,)]$$,
             $$\m(current_setting|session_user|system_user|inet_(?:client|server)_(?:addr|port))\M$$,
             $$\mshow\s+"?(\w+(?:\.\w+)+|application_name|session_authorization)$$,
             $$=\s*(?:pg_catalog\.)?pg_backend_pid\M|\mpg_backend_pid\(\)\s*=$$), 'g') m;
END;
COMMENT ON FUNCTION _gasched_session_reads(text, name[], boolean) IS
    'internal: the settings that some queries read, "*" for any, and "name()" for what only this session has';
