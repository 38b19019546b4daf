# Trying, testing and linting the checkout. None of it installs gasched or uses an existing cluster.

TEST_KINDS = unit tap regress live docs
.PHONY: demo psql test $(TEST_KINDS:%=test-%) lint format

demo:
	@test/dependencies run
	@test/server psql -qX -P pager=off -v ON_ERROR_STOP=1 -f test/demo.sql

psql:
	@test/dependencies run
	@test/server psql

# T=word keeps the files whose names have that word.
test:
	@test/dependencies test
	@test/run.py --word '$(T)'

$(TEST_KINDS:%=test-%): test-%:
	@test/run.py --kind $* --word '$(T)'

lint:
	@test/dependencies lint
	@test/lint

format:
	find src test -name '*.[ch]' -exec clang-format -i {} +
