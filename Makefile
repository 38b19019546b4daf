EXTENSION = gasched
EXTVERSION = 0.2.0

MODULE_big = gasched
SOURCES := $(sort $(shell find src -name "*.c"))
OBJS = $(SOURCES:.c=.o)
PARTS = $(sort $(wildcard sql/parts/*.sql)) $(patsubst %,build/page_%.sql,css js planner_css planner_js)
CREATE_SCRIPT = sql/gasched--$(EXTVERSION).sql
UPDATE_SCRIPTS = $(patsubst sql/%,build/%,$(wildcard sql/gasched--*--$(EXTVERSION).sql))
DATA_built = $(CREATE_SCRIPT) $(UPDATE_SCRIPTS)
REGRESS = $(sort $(basename $(notdir $(wildcard expected/*.out))))
EXTRA_CLEAN = build $(OBJS:.o=.d)

# Hiding symbols, as PostgreSQL 16 does itself, lets the solver's files call each other directly.
PG_CPPFLAGS = -Isrc '-DGASCHED_VERSION="$(EXTVERSION)"' \
	'-DPGDLLEXPORT=__attribute__((visibility("default")))'
# Without fused multiply-add, one seed gives one timetable on every processor.
PG_CFLAGS = -fvisibility=hidden -ffp-contract=off -ftree-vectorize -Wno-declaration-after-statement
SHLIB_LINK = -lm

# Bitcode would need clang, and the JIT has nothing to inline here.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs 2>/dev/null)
ifneq ($(wildcard $(PGXS)),)
include $(PGXS)
$(OBJS): override CFLAGS += -MMD -MP
$(OBJS): Makefile
-include $(wildcard $(OBJS:.o=.d))
else
all install installcheck:
	@echo "PostgreSQL's development files are missing: set PG_CONFIG, or let 'make demo' install them." >&2
	@false
endif

src/pg/owner.o: gasched.control

# The guards come last.
SCRIPT_PARTS = $(filter-out %_guards.sql,$(PARTS)) $(filter %_guards.sql,$(PARTS))

$(CREATE_SCRIPT): $(SCRIPT_PARTS)
	cat $^ > $@

build/gasched--%.sql: sql/update.awk $(SCRIPT_PARTS) sql/gasched--%.sql
	awk -f $^ > $@

include sql/page/page.mk
include $(sort $(wildcard test/*.mk packaging/*.mk))
