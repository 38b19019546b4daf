/*
 * A family of rules is one file: each rule's defaults, settings and meaning in each problem, its
 * plain statement for the judge, and the hook by which a search prices it.
 */
#ifndef GASCHED_HOOKS_H
#define GASCHED_HOOKS_H

#include "problems/common/judge.h"

/* What one event costs from each first slot, or at each of its offers, for the families to add to.
 */
typedef struct {
    const Model *model;
    const Event *event;
    const Span *spans;
    Cost *prices;
    Gatherer cohorts, lecturers; /* scratch */
} Starts;

typedef struct {
    const RuleSpec *specs;
    int n_specs;

    /* Any of these may be NULL. The judge calls only those of the problem's families. */
    void (*prepare)(Model *model); /* works out facts, and refuses weights that could overflow */
    void (*warn)(const Model *model, Findings *findings);
    void (*judge)(Judge *judge);
    void (*judge_event)(Judge *judge, int event);
    void (*price_starts)(Starts *starts);
    void (*price_offers)(Starts *starts);

    const RuleSpec *(*find_spec)(ProblemId problem, RuleId id); /* in place of specs */
} Family;

#define SPECS(list) .specs = (list), .n_specs = COUNT_OF(list)

#define DECLARE_FAMILY(constant, name, family) extern const Family family##_family;
EACH_RULE(DECLARE_FAMILY) /* NOLINT(readability-redundant-declaration): once for each rule */

/* Each once, and then NULL. */
const Family *const *all_families(void);
#define FOR_EACH_FAMILY(family)                                                                    \
    for (const Family *const *family = all_families(); *(family); (family)++)

bool family_applies(const Family *family, ProblemId problem);

/* Adds what the families have to say of an input. */
void warn_by_rules(const Model *model, Findings *findings);

/* Where the rules that a search reads keep their settings. */
enum { CHANGES_TIME, CHANGES_ROOM, CHANGES_PERSON };
enum { TEACHING_CHANGES_LECTURER };
enum { UNMET_MAX_SUBJECTS };
enum { SMALL_CLASS_LIMIT };
enum { MAX_EXAMS_LIMIT, MAX_EXAMS_DAYS };
enum { ROOM_SPLIT_BUILDING };
enum { INVIGILATION_STUDENTS, INVIGILATION_AT_LEAST };
enum { PREPARATIONS_LIMIT };
enum { ROOM_CHANGES_LIMIT };

/* accommodations.c: what a room's features cost a party apart. */
Cost party_room_price(const Model *model, const Party *party, int room);

/* accommodations.c: a student whose extra time forbids an exam that slot, or NONE. */
int overrunning_student(const Model *model, int exam, int slot);

/* availability.c: someone's presence in one slot, under `unavailable`, `preference` and `around`.
 */
static inline Cost level_price(const Model *model, IdKind kind, int id, int slot)
{
    const uint8_t *levels = model->levels[kind][id];
    if (!levels)
        return 0;
    return (booking_in(model, kind, id, slot) == SLOT_TAKEN) * HARD +
           (levels[slot] == LEVEL_NO ? rule_unit(rule_of(model, RULE_UNAVAILABLE))
                                     : rule_price(rule_of(model, RULE_PREFERENCE),
                                                  levels[model->calendar.n_slots] - levels[slot]));
}

/* What the rows with weights, weeks and so on add, for an event that begins in a slot. */
Cost exceptions_price(const Model *model, IdKind kind, int id, int event, int slot);

/* What all of an owner's rows make of a listed time. */
Cost listed_presence_price(const Model *model, IdKind kind, int id, int slot);

/* Both, for all the slots that it takes. */
static inline Cost presence_price(const Model *model, IdKind kind, int id, int event, int slot)
{
    if (id == NONE || !model->levels[kind][id])
        return 0;
    if (is_listed(model, slot))
        return listed_presence_price(model, kind, id, slot);
    Cost price = model->exceptions[kind] ? exceptions_price(model, kind, id, event, slot) : 0;
    for (int end = event_time(model, event, slot).end; slot < end; slot++)
        price += level_price(model, kind, id, slot);
    return price;
}

/* changes.c: the price of one change, by its setting. */
static inline Cost change_price(const Model *model, int setting)
{
    return rule_price(rule_of(model, RULE_CHANGES),
                      rule_of(model, RULE_CHANGES)->settings[setting]);
}

/* clashes.c: what two events of a course timetable have in common, and what sharing a slot costs.
 */
typedef struct {
    int64_t students, lecturers;
    bool course;
} Shared;
Cost clash_price(const Model *model, Shared shared);

/* clashes.c: the same for a student who is given one of them. Only required classes may clash. */
static inline Cost given_clash_price(const Model *model, int student, bool may_clash)
{
    return may_clash ? rule_price(rule_of(model, RULE_STUDENT_CLASH), model->demand.heads[student])
                     : HARD;
}

/* clashes.c */
int travel_minutes(const Input *input, int from_room, int to_room);

/* clashes.c: is there too little time between two events of a day, in either order? */
bool counts_travel(const Model *model);
bool is_too_far(const Model *model, int event, Place place, int other, Place other_place);

/* committees.c: an examiner in a post, or NONE in it; and what those prices add to. */
Cost post_holder_price(const Model *model, int defence, int lecturer);
Cost committee_base_price(const Model *model, int defence);

/* expertise.c: a row of expertise, or NULL for a lecturer without one. */
Cost expertise_price(const Model *model, const ExpertiseRow *row);

/* invigilation.c */
bool has_invigilators(const Model *model);
typedef enum { WILLING, RELUCTANT, AWAY } Willingness;
Willingness willingness(const Model *model, int lecturer, int slot);
static inline int invigilators_for(const Model *model, int students)
{
    const int *settings = rule_of(model, RULE_INVIGILATION)->settings;
    return students > 0 ? max_int((students - 1) / settings[INVIGILATION_STUDENTS] + 1,
                                  settings[INVIGILATION_AT_LEAST])
                        : 0;
}

/* rooms.c: a room for an event of a course timetable or a defence, whoever else is there. */
Cost room_price(const Model *model, const Event *event, int room);

/* rooms.c: the part of that which its seats decide. With several rooms it is priced apart. */
Cost seats_price(const Model *model, const Event *event, int64_t seats);

/* rooms.c: does a room need seats only for those who have the class? What those who are given it
 * add. */
bool seats_follow_enrolment(const Model *model);
static inline Cost given_seats_price(const Model *model, const Event *event, int64_t given,
                                     int64_t seats)
{
    const Rule *rule = rule_of(model, RULE_ROOM_CAPACITY);
    return rule_price(rule, excess(event->size + given, seats)) -
           rule_price(rule, excess(event->size, seats));
}

/* requests.c: what meeting a request saves. */
Cost unmet_price(const Model *model, int request);

/* requests.c: what a student's requests cost while none is met. */
Score all_unmet_score(const Model *model, int student);

/* shared_rooms.c */
static inline int exam_capacity(const RoomRow *room)
{
    return room->exam_capacity != NONE ? room->exam_capacity : room->capacity;
}

/* spacing.c: how near the last slot of one exam is to the first of a later one under a rule, and an
 * exam's share in difficulty_spread. */
#define N_SPACING_RULES 4
extern const RuleId spacing_rules[N_SPACING_RULES];
int nearness(const Model *model, RuleId id, int early, int late);
int most_nearness(const Model *model, RuleId id);
int64_t exam_difficulty(const Model *model, int exam); /* in hundredths */

/* What two exams weigh, from their common students and their difficulties' sum. Rounded up. */
static inline int64_t pair_difficulty(int64_t students, int64_t hundredths)
{
    return students * (hundredths / CREDIT) +
           (students * (hundredths % CREDIT) + CREDIT - 1) / CREDIT;
}

/* spacing.c: the stretches of days in which max_exams counts. */
typedef struct {
    int count;
    int *first_day, *last_day; /* per window */
    Lists of_day;
    int *limit; /* per cohort */
} Windows;
Windows exam_windows(const Model *model);

/* times.c: what a class that ends before `end` costs a student who is given it. */
Cost late_class_price(const Model *model, int end, int64_t headcount);

#endif
