# One kind of test at a time. T=word keeps the files whose names have that word.

.PHONY: test-unit test-tap test-live

chosen = $(foreach file,$(sort $(wildcard $(1))),$(if $(findstring $(T),$(notdir $(file)))$(if $(T),,all),$(file)))

test-unit: $(patsubst test/unit/%.c,build/unit/%,$(call chosen,test/unit/*_test.c))
	set -e; for program in $^; do echo $$program; $$program; done

test-tap:
	test/server sh -c 'psql -qXc "CREATE EXTENSION pgtap" && pg_prove $(call chosen,test/tap/*.sql)'

test-live:
	test/server /usr/bin/python3 -m unittest discover -s test/live -p 'test_*$(T)*.py'
