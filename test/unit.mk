# The C tests, built without PostgreSQL and under the sanitizers.

# Line numbers are enough for the sanitizers' reports, and a quarter quicker to compile than -g.
UNIT_DEBUG = -g1
# Under the sanitizers, -O1 takes three times as long to compile as -Og.
UNIT_CFLAGS = -std=gnu11 -Og $(UNIT_DEBUG) -Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off -fno-omit-frame-pointer \
	-fsanitize=address,undefined -fno-sanitize-recover=all
UNIT_TESTS = $(sort $(wildcard test/unit/*_test.c))
UNIT_SHARED = $(filter-out src/pg/% $(UNIT_TESTS),$(SOURCES) $(wildcard test/unit/*.c))
UNIT_LIBRARY = build/unit/libgasched.a

build/unit/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(UNIT_CFLAGS) -Isrc -Itest/unit -MMD -MP -c -o $@ $<

$(UNIT_LIBRARY): $(UNIT_SHARED:%.c=build/unit/%.o)
	rm -f $@
	ar qcs $@ $^

build/unit/%_test: build/unit/test/unit/%_test.o $(UNIT_LIBRARY)
	$(CC) $(UNIT_CFLAGS) -o $@ $^ -lm -pthread

.SECONDARY:
-include $(wildcard $(patsubst %.c,build/unit/%.d,$(UNIT_SHARED) $(UNIT_TESTS)))
