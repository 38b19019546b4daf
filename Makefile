EXTENSION = gasched
EXTVERSION = 0.1.0

MODULE_big = gasched
SOURCES = $(sort $(wildcard src/*/*.c src/*/*/*.c))
OBJS = $(SOURCES:.c=.o)
DATA_built = sql/gasched--$(EXTVERSION).sql
DATA = $(wildcard sql/gasched--*--*.sql)
REGRESS = $(sort $(basename $(notdir $(wildcard expected/*.out))))
EXTRA_CLEAN = build

# Hiding symbols, as PostgreSQL 16 does itself, lets the solver's files call each other directly.
PG_CPPFLAGS = -Isrc '-DPGDLLEXPORT=__attribute__((visibility("default")))'
# Without fused multiply-add, one seed gives one timetable on every processor.
PG_CFLAGS = -fvisibility=hidden -ffp-contract=off -ftree-vectorize -Wno-declaration-after-statement
SHLIB_LINK = -lm

# Bitcode would need clang, and the JIT has nothing to inline here.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs 2>/dev/null)
ifneq ($(wildcard $(PGXS)),)
include $(PGXS)
$(OBJS): $(wildcard src/*/*.h src/*/*/*.h)
else
all install installcheck:
	@echo "PostgreSQL's development files are missing: set PG_CONFIG, or let 'make demo' install them." >&2
	@false
endif

$(DATA_built): $(sort $(wildcard sql/parts/*.sql))
	cat $^ > $@

include sql/page/page.mk
include $(sort $(wildcard test/*.mk packaging/*.mk))
