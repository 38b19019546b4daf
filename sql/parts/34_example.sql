-- The planner knows nothing of tables this new, and would spend longer on JIT than on the work.
CREATE FUNCTION gasched_example(name text DEFAULT 'course', schema text DEFAULT 'example') RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    problems CONSTANT jsonb := '{"course": "course", "exam": "exam", "teaching": "teaching",
                                 "defence": "defence", "demand": "course", "demand_sample": "course"}'::jsonb;
BEGIN
    IF problems -> name IS NULL THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('there is no example %L', name),
            HINT = format('The examples are %s.',
                          (SELECT string_agg(known, ', ' ORDER BY known) FROM jsonb_object_keys(problems) AS known));
    END IF;
    PERFORM @extschema@.gasched_create_tables(schema);
    PERFORM @extschema@._gasched_enter_schema(schema);
    CASE name
        WHEN 'course' THEN PERFORM @extschema@._gasched_example_course();
        WHEN 'exam' THEN PERFORM @extschema@._gasched_example_exam();
        WHEN 'teaching' THEN PERFORM @extschema@._gasched_example_teaching();
        WHEN 'defence' THEN PERFORM @extschema@._gasched_example_defence();
        WHEN 'demand' THEN PERFORM @extschema@._gasched_example_demand();
        WHEN 'demand_sample' THEN PERFORM @extschema@._gasched_example_demand_sample();
    END CASE;
    RETURN jsonb_build_object('problem', problems -> name, 'schema', schema);
END
$$;
COMMENT ON FUNCTION gasched_example(text, text) IS
    'fills a new schema with an example (course, exam, teaching, defence, demand, demand_sample) and returns its parameters';
