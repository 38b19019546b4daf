\echo Use "CREATE EXTENSION gasched" to load this file. \quit

-- Built from sql/parts/. Objects whose names start with _gasched are internal.

