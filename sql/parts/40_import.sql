-- Workbooks and benchmark files as ordinary input tables. The parsers of those that are not XML are in src/formats.

CREATE FUNCTION _gasched_read_file(format text, content bytea, options jsonb)
RETURNS TABLE (input text, columns text, lines text, params text)
AS 'MODULE_PATHNAME', 'gasched_read_file' LANGUAGE c STABLE STRICT ROWS 8;
COMMENT ON FUNCTION _gasched_read_file(text, bytea, jsonb) IS
    'internal: the rows of each input in a benchmark file, as batches of lines of fields';

CREATE FUNCTION _gasched_insert_lines(target regclass, columns text[], lines text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE (
        SELECT format('INSERT INTO %s (%s) SELECT %s FROM string_to_table($1, chr(10)) line', target,
                      string_agg(quote_ident(c.name), ', '),
                      string_agg(format('split_part(line, '' '', %s)::%s', c.place,
                                        a.atttypid::regtype), ', '))
        FROM unnest(columns) WITH ORDINALITY c (name, place)
        JOIN pg_attribute a ON a.attrelid = target AND a.attname = c.name)
    USING lines;
END
$$;
COMMENT ON FUNCTION _gasched_insert_lines(regclass, text[], text) IS
    'internal: inserts lines of fields that are separated by spaces';

CREATE FUNCTION _gasched_decode_xml(format text, content bytea, options jsonb) RETURNS text
AS 'MODULE_PATHNAME', 'gasched_decode_xml' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION _gasched_decode_xml(text, bytea, jsonb) IS
    'internal: checks the options, and gives an XML file as text';

CREATE FUNCTION _gasched_xml_text(format text, content bytea, options jsonb) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most_bytes CONSTANT integer := 50 << 20;  -- libxml takes many times that, outside any memory cap
    file text;
    head text;
BEGIN
    IF length(content) > most_bytes THEN
        RAISE program_limit_exceeded USING
            HINT = CASE format WHEN 'fet' THEN 'Delete inactive activities and constraints in FET.'
                               ELSE 'Save it as UTF-8, without indentation.' END,
            MESSAGE = format('the file has %s bytes, and the limit for %s is %s', length(content), format, most_bytes);
    END IF;
    file := ltrim(@extschema@._gasched_decode_xml(format, content, options), E' \t\n');
    IF file = '' THEN
        RAISE bad_copy_file_format USING MESSAGE = 'the file is empty', HINT = 'Check the path that it was read from.';
    END IF;
    -- It is decoded, so the encoding that it declares no longer holds.
    head := regexp_replace(left(file, 10000), E'^<[?]xml\\s[^>]*>', '');
    IF format = 'itc2019' THEN
        -- It only names a DTD on the web, which the parser must never see. The lines keep their numbers.
        head := regexp_replace(head, E'<!DOCTYPE[^][<>\n]*(\n?)[^][<>\n]*(\n?)[^][<>]*>', E'\\1\\2');
    END IF;
    file := '<?xml version="1.0" encoding="UTF-8"?>' || head || substr(file, 10001);
    IF strpos(file, '<!DOCTYPE') > 0 THEN
        RAISE bad_copy_file_format USING MESSAGE = 'the file has a DOCTYPE',
            HINT = CASE format WHEN 'fet' THEN 'FET needs none, and entities are not read. Delete it.'
                               ELSE 'It may name a DTD, but entities are not read. Delete it.' END;
    ELSIF getdatabaseencoding() NOT IN ('UTF8', 'SQL_ASCII') AND octet_length(file) > length(file) THEN
        RAISE feature_not_supported USING HINT = 'Import into a database whose encoding is UTF8.',
            MESSAGE = format('PostgreSQL cannot read XML with letters outside ASCII in the encoding %s',
                             getdatabaseencoding());
    END IF;
    RETURN file;
END
$$;
COMMENT ON FUNCTION _gasched_xml_text(text, bytea, jsonb) IS 'internal: an XML file as text that is safe to parse';

-- The schema is the run's owner's, so an export reads nothing that could run their code with its caller's rights.
CREATE FUNCTION _gasched_kept_file(schema text, name text, types regtype[]) RETURNS regclass
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT c.oid::regclass FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE (n.nspname = schema OR schema = 'pg_temp' AND n.oid = pg_my_temp_schema())
      AND c.relname = name AND c.relkind = 'r' AND NOT c.relrowsecurity
      AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')
      AND ARRAY(SELECT a.atttypid::regtype FROM pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0
                ORDER BY a.attnum) = types
$$;
COMMENT ON FUNCTION _gasched_kept_file(text, text, regtype[]) IS
    'internal: the plain table in which an import kept what its export needs, or NULL';

CREATE FUNCTION _gasched_refuse_file(code text, message text, hint text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RAISE USING ERRCODE = code, MESSAGE = message, HINT = hint;
END
$$;
COMMENT ON FUNCTION _gasched_refuse_file(text, text, text) IS 'internal: raises a fault of an XML file';

CREATE FUNCTION _gasched_import_sheets(format text, content bytea, schema text, options jsonb) RETURNS void
AS 'MODULE_PATHNAME', 'gasched_import_sheets' LANGUAGE c STRICT SET search_path = pg_catalog, pg_temp;
COMMENT ON FUNCTION _gasched_import_sheets(text, bytea, text, jsonb) IS
    'internal: fills the input tables of a schema from a workbook or a CSV file';

CREATE FUNCTION gasched_import(format text, content bytea, schema text, options jsonb DEFAULT '{}')
RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    occupant name;
    part record;
    params jsonb;
BEGIN
    IF format IS NULL OR content IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = format('the %s to import is NULL',
            CASE WHEN format IS NULL THEN 'format' ELSE 'content' END);
    END IF;
    SELECT min(c.relname) INTO occupant
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE n.nspname = schema AND c.relkind NOT IN ('i', 'I');
    -- Sheets may come one at a time, and again.
    IF lower(format COLLATE "C") IN ('xlsx', 'csv') THEN
        IF occupant IS NULL AND (schema IS DISTINCT FROM 'pg_temp' OR to_regclass('pg_temp.slots') IS NULL) THEN
            PERFORM @extschema@.gasched_create_tables(schema);
        END IF;
        PERFORM @extschema@._gasched_import_sheets(format, content, schema, COALESCE(options, '{}'));
        RETURN jsonb_build_object('schema', schema);
    ELSIF occupant IS NOT NULL THEN
        RAISE duplicate_schema USING
            MESSAGE = format('schema "%s" is not empty: it has "%s"', schema, occupant),
            HINT = 'Import into a new or empty schema.';
    END IF;

    PERFORM @extschema@.gasched_create_tables(schema);
    IF lower(format COLLATE "C") = 'fet' THEN
        RETURN @extschema@._gasched_import_fet(content, schema, COALESCE(options, '{}'));
    ELSIF lower(format COLLATE "C") = 'itc2019' THEN
        RETURN @extschema@._gasched_import_itc2019(content, schema, COALESCE(options, '{}'));
    END IF;
    FOR part IN
        SELECT * FROM @extschema@._gasched_read_file(format, content, COALESCE(options, '{}'))
    LOOP
        PERFORM @extschema@._gasched_insert_lines(format('%I.%I', schema, part.input)::regclass,
                                                  string_to_array(part.columns, ' '), part.lines);
        params := part.params::jsonb;
    END LOOP;
    RETURN params || jsonb_build_object('schema', schema);
END
$$;
COMMENT ON FUNCTION gasched_import(text, bytea, text, jsonb) IS
    'loads a workbook, or a CSV, FET or benchmark file, into a schema; returns the parameters that go with it';

-- Text is already decoded. The byte-order mark says so, whatever "encoding" the options name.
CREATE FUNCTION gasched_import(format text, content text, schema text, options jsonb DEFAULT '{}')
RETURNS jsonb
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    SELECT @extschema@.gasched_import(format, decode('efbbbf', 'hex') || convert_to(content, 'UTF8'),
                                      schema, options)
$$;
COMMENT ON FUNCTION gasched_import(text, text, text, jsonb) IS
    'loads a workbook, or a CSV, FET or benchmark file, into a schema; returns the parameters that go with it';
