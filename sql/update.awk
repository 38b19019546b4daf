# Makes an update script:  awk -f update.awk PART... HAND_WRITTEN
#
# The hand-written script alters the tables. In place of its line "-- @definitions@" go all the parts,
# with functions and views replaced instead of created, which keeps their grants and the users'
# objects that depend on them. Statements that must run only once are left out: repeating a GRANT
# would undo a DBA's REVOKE. A part's own statements start in the first column, and no others do.

FILENAME == ARGV[ARGC - 1] {
    print ($0 == "-- @definitions@" ? definitions : $0)
    next
}

/^(CREATE (SCHEMA|SEQUENCE|TABLE|INDEX|TYPE)|GRANT|REVOKE) / { skipping = 1 }

skipping {
    skipping = $0 !~ /;$/
    next
}

/^CREATE (FUNCTION|PROCEDURE|VIEW|TRIGGER) / { sub(/CREATE/, "CREATE OR REPLACE") }

!/^\\echo/ { definitions = definitions $0 "\n" }
