# The style and script of the html export, each folded into the install script as a function.

build/page_%.sql: sql/page/page.% sql/page/page.mk
	@mkdir -p $(@D)
	{ printf '\nCREATE FUNCTION _gasched_page_$*() RETURNS text\n'; \
	  printf 'LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN $$page$$\n'; \
	  tr -d '\r' < $<; \
	  printf '$$page$$;\n'; \
	  printf "COMMENT ON FUNCTION _gasched_page_$*() IS 'internal: $(<F), for the html export';\n"; \
	} > $@
