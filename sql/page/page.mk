# The style and script of the html export, folded into the install script as functions.
#
# The scripts are modules, so that tsc can check them. A page has them as one, without their imports:
# each file must come after those that it imports, and no two may define the same name.

build/page_css.sql: $(patsubst %,sql/page/%.css,frame timetable print)
build/page_js.sql: $(patsubst %,sql/page/%.js,elements times address model weeks seats owners details \
	box layouts timetable loads sheet directory frame)
build/page_planner_css.sql: sql/page/planner/planner.css
build/page_planner_js.sql: $(patsubst %,sql/page/planner/%.js,planning violations room_use changes)

build/page_%.sql: sql/page/page.mk
	@mkdir -p $(@D)
	{ printf '\nCREATE FUNCTION _gasched_page_$*() RETURNS text\n'; \
	  printf 'LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN $$page$$\n'; \
	  cat $(filter-out %.mk,$^) | tr -d '\r' | sed -e '/^import /d' -e 's/^export //' -e '/^ *\/\*\*.*\*\/$$/d'; \
	  printf '$$page$$;\n'; \
	  printf "COMMENT ON FUNCTION _gasched_page_$*() IS 'internal: a style or script of the html export';\n"; \
	} > $@
