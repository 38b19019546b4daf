\echo Use "CREATE EXTENSION gasched" to load this file. \quit

-- Built from sql/parts/. Objects whose names start with _gasched are internal.

-- The tables, and the functions that run with their owner's rights, have a schema that no one else
-- can use. In the extension's own, GRANT ON ALL TABLES would open them, and whoever may create a
-- function there could have it called in place of ours. Its owner can even rename it, so code in
-- _gasched reaches it only through bodies that are bound at installation.
CREATE SCHEMA _gasched;
COMMENT ON SCHEMA _gasched IS 'internal: the tables of gasched, and the functions that keep them';

