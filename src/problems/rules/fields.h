/* The searches' hook into field_distance. */
#ifndef GASCHED_FIELDS_H
#define GASCHED_FIELDS_H

#include "problems/rules/hooks.h"

struct Fields {
    const Input *input;
    const Rule *rule;
    int unknown; /* the distance of two fields that no row relates */
    int farthest;
    Lists lecturers; /* per field */
    int side;        /* of the table below, or 0 where there are too many fields for one */
    Cost *prices;
};

/* How far a lecturer's field is beyond what the rule allows. Either field may be NONE. */
int field_extent(const Fields *fields, int field, int lecturer_field);

static inline Cost field_price(const Fields *fields, int field, int lecturer_field)
{
    return fields->side ? fields->prices[(field + 1) * fields->side + lecturer_field + 1]
                        : rule_price(fields->rule, field_extent(fields, field, lecturer_field));
}

#endif
