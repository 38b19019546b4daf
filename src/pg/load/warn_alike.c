/* Two ids that a reader takes for one are two people or rooms to the search, and hide a clash. */
#include "postgres.h"

#include "pg/load/loader.h"
#include "pg/load/spelling.h"
#include "pg/words.h"

static void warn_of_pair(Loader *loader, const char *first, const char *second, const char *noun,
                         const char *origins)
{
    bool visible = same_but_for_case_or_spaces(first, second);

    add_doubt(
        loader, DOUBT_ALIKE,
        psprintf("If they are the same, spell them the same.%s%s", origins,
                 visible ? "" : psprintf(" In the second, %s.", difference_phrase(second, first))),
        "\"%s\" and \"%s\" %s, but count as two %ss", clipped(first), clipped(second),
        visible ? "differ only by case or spaces" : "look alike", noun);
}

/* A course without a subject is its own, and has been reported as a course. */
static bool is_course(const Loader *loader, IdKind kind, int id)
{
    return kind == ID_SUBJECT &&
           names_find(&loader->names[ID_COURSE], loader->names[kind].text[id]) != NONE;
}

void warn_of_alike_ids(Loader *loader)
{
    for (IdKind kind = 0; kind < ID_KINDS; kind++) {
        Names *names = &loader->names[kind];

        for (int id = 0; id_nouns[kind] && id < names->count && has_room_for(loader, DOUBT_ALIKE);
             id++) {
            int first = names_first_alike(names, id);

            if (first != id && !(is_course(loader, kind, first) && is_course(loader, kind, id)))
                warn_of_pair(loader, names->text[first], names->text[id], id_nouns[kind],
                             psprintf(" The first is in %s; the second in %s.",
                                      id_origin(loader, kind, first), id_origin(loader, kind, id)));
        }
    }
    for (int bit = 0; bit < loader->feature_spellings.count; bit++) {
        Names *names = &loader->feature_spellings;
        int first = names_first_alike(names, bit);

        if (first != bit)
            warn_of_pair(loader, names->text[first], names->text[bit], "feature", "");
    }
}
