#include "postgres.h"

#include "utils/guc.h"

#include "pg/conventions.h"
#include "pg/owner.h"

static const char *const names[] = {"TimeZone", "DateStyle", "IntervalStyle", NULL};

char *conventions_text(void)
{
    StringInfo out = makeStringInfo();

    appendStringInfoChar(out, '{');
    for (const char *const *name = names; *name; name++)
        json_put_string(out, *name, GetConfigOptionByName(*name, NULL, false));
    appendStringInfoChar(out, '}');
    return out->data;
}

void conventions_adopt(Jsonb *conventions)
{
    for (const char *const *name = names; conventions && *name; name++) {
        const Json *value = json_member(json_root(conventions), *name);

        if (value)
            set_for_now(*name, json_string(value, *name));
    }
}
