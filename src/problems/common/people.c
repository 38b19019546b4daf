/* Who takes, teaches and examines each course, and what each of them has asked for. */
#include "problems/common/model.h"
#include "problems/rules/loads.h"

#define FETCHED_AT_ONCE 64

static void read_persons(Model *model)
{
    const Input *input = model->input;
    static const IdKind kinds[] = {ID_LECTURER, ID_STUDENT, ID_ROOM, ID_GROUP};
    for (int k = 0; k < COUNT_OF(kinds); k++) {
        Pairs pairs = {0};
        for (const LimitRow *row = input->limits; row < input->limits + input->n_limits; row++)
            if (limit_owner(row) == kinds[k])
                pairs_add(&pairs, limit_owner_id(row), (int)(row - input->limits));
        model->limit_rows[kinds[k]] = lists_from_pairs(&pairs, input->ids[kinds[k]].count);
    }
    model->as_student = new_nones(model->n_lecturers);
    model->as_lecturer = new_nones(model->n_students);
    for (const PersonRow *row = input->persons; row < input->persons + input->n_persons; row++) {
        model->as_student[row->lecturer] = row->student;
        model->as_lecturer[row->student] = row->lecturer;
    }
}

int own_limit(const Model *model, IdKind kind, int id, RuleId rule, int usual)
{
    FOR_EACH_IN (i, list_at(&model->limit_rows[kind], id))
        if (model->input->limits[i].rule == (int)rule)
            return model->input->limits[i].value;
    return usual;
}

int registered_headcount(const Model *model, int student, int course)
{
    const Input *input = model->input;
    const RegistrationRow *row =
        find_by_pair(input->registrations, input->n_registrations, sizeof *row, student, course);
    return row ? row->headcount : 0;
}

int64_t *course_sizes(const Input *input, bool for_exams)
{
    int64_t *sizes = NEW(int64_t, input->n_courses);
    for (int i = 0; i < input->n_registrations; i++)
        sizes[input->registrations[i].course] += input->registrations[i].headcount;
    for (int course = 0; course < input->n_courses; course++)
        if (input->courses[course].size > (for_exams ? sizes[course] : NONE))
            sizes[course] = input->courses[course].size;
    return sizes;
}

/* Of the codes of a joint class, a student sits its exam under the one that asks the most. */
static int64_t claim_on(const Model *model, int student, int exam)
{
    const Event *event = &model->events[exam];
    int64_t heads = registered_headcount(model, student, event->courses.items[0]);
    int papers = model->courses[event->courses.items[0]].meetings;
    return heads ? ((2 * papers + event->needs_room) * (MAX_NUMBER + 1L) + heads) * 2 +
                       !suits_every_room(model, event)
                 : 0;
}

static bool sits_elsewhere(const Model *model, const RegistrationRow *row)
{
    IntList codes = list_at(&model->joint_courses, model->joint[row->course]);
    int exam = codes.count > 1 ? event_of(model, row->course, 1) : NONE;
    FOR_EACH_IN (course, codes) {
        int other = course == row->course || exam == NONE ? NONE : event_of(model, course, 1);
        if (other != NONE && model->same_time[other] == model->same_time[exam] &&
            claim_on(model, row->student, other) + (other < exam) >
                claim_on(model, row->student, exam))
            return true;
    }
    return false;
}

typedef struct {
    const Lists *courses;
    bool *apart;
    int *headcount;
} Students;

static Students list_students(Model *model)
{
    const Input *input = model->input;
    Students all = {&model->student_courses, NEW(bool, model->n_students),
                    NEW(int, model->n_students)};
    Pairs takes = {0};
    for (int i = 0; i < input->n_registrations; i++) {
        const RegistrationRow *row = &input->registrations[i];
        if (model->id != PROBLEM_EXAM || !sits_elsewhere(model, row))
            pairs_add(&takes, row->student, row->course);
        else
            model->course_size[row->course] = max_int64(
                model->course_size[row->course] - row->headcount, model->courses[row->course].size);
        all.headcount[row->student] = max_int(all.headcount[row->student], row->headcount);
    }
    for (int defence = 0; defence < input->n_defences; defence++)
        pairs_add_given(&takes, input->defences[defence].student, defence);
    model->student_courses = lists_from_pairs(&takes, model->n_students);
    for (int student = 0; student < model->n_students; student++) {
        all.headcount[student] = max_int(all.headcount[student], 1);
        model->has_rated_students |= model->levels[ID_STUDENT][student] != NULL;
        all.apart[student] = model->levels[ID_STUDENT][student] ||
                             list_at(&model->limit_rows[ID_STUDENT], student).count ||
                             model->as_lecturer[student] != NONE;
    }
    for (int i = 0; i < input->n_requests; i++) {
        const RequestRow *row = &input->requests[i];
        all.apart[row->student] = true;
        all.headcount[row->student] = max_int(all.headcount[row->student], row->headcount);
    }
    return all;
}

static int compare_students(const void *a, const void *b, const void *context)
{
    const Students *all = context;
    int first = *(const int *)a, second = *(const int *)b;
    int order = list_compare(list_at(all->courses, first), list_at(all->courses, second));
    return order ? order
                 : (all->apart[first] ? first : NONE) - (all->apart[second] ? second : NONE);
}

/* As many of a student's first courses as fit in a key settle most comparisons. */
static int *order_students(const Model *model, const Students *all)
{
    int bits = highest_bit((uint64_t)model->n_courses | 1) + 1;
    int64_t *keys = NEW(int64_t, model->n_students);
    for (int student = 0; student < model->n_students; student++) {
        IntList own = list_at(all->courses, student);
        for (int i = 0; i < 63 / bits; i++)
            keys[student] = keys[student] << bits | (i < own.count ? own.items[i] + 1 : 0);
    }
    int *order = order_by_key_then(keys, model->n_students, compare_students, all);
    host_free(keys);
    return order;
}

static void find_cohorts(Model *model)
{
    Students all = list_students(model);
    int *order = order_students(model, &all);
    Cohorts *cohorts = &model->cohorts;
    cohorts->headcount = NEW(int64_t, model->n_students);
    Pairs courses = {0}, members = {0};
    for (int i = 0, previous = NONE; i < model->n_students; i++) {
        int student = order[i];
        if (i % FETCHED_AT_ONCE == 0)
            lists_prefetch(all.courses,
                           (IntList){order + i, min_int(FETCHED_AT_ONCE, model->n_students - i)});
        IntList own = list_at(all.courses, student);
        if (!own.count && !all.apart[student])
            continue;
        if (previous == NONE || compare_students(&previous, &student, &all)) {
            FOR_EACH_IN (course, own)
                pairs_add(&courses, cohorts->count, course);
            cohorts->count++;
        }
        pairs_add(&members, cohorts->count - 1, student);
        cohorts->headcount[cohorts->count - 1] += all.headcount[student];
        previous = student;
        host_poll();
    }
    cohorts->courses = lists_from_pairs(&courses, cohorts->count);
    cohorts->students = lists_from_pairs(&members, cohorts->count);
    model->course_cohorts = lists_invert(&cohorts->courses, model->n_courses);
}

static void find_lecturers(Model *model)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int course = 0; course < model->n_courses; course++)
        pairs_add_given(&pairs, course,
                        model->id == PROBLEM_DEFENCE ? candidate_on_staff(model, course)
                                                     : model->courses[course].lecturer);
    for (int i = 0; i < input->n_course_lecturers; i++)
        pairs_add(&pairs, input->course_lecturers[i].course, input->course_lecturers[i].lecturer);
    for (int i = 0; i < input->n_pins; i++)
        pairs_add_given(&pairs, COURSE_OF(model, &input->pins[i]), input->pins[i].lecturer);
    for (int i = 0; i < input->n_staffing; i++)
        pairs_add_given(&pairs, input->staffing[i].course, input->staffing[i].lecturer);
    for (int i = 0; i < input->n_committees; i++)
        if (input->committees[i].role != ROLE_PREVIOUS_EXAMINER)
            pairs_add(&pairs, input->committees[i].defence, input->committees[i].lecturer);
    model->course_lecturers = lists_from_pairs(&pairs, model->n_courses);
    model->lecturer_courses = lists_invert(&model->course_lecturers, model->n_lecturers);
}

/* Per defence: who has a role in committees. A pin names an examiner, unless it names a supervisor.
 */
static Lists with_role(const Model *model, Role role, const Lists *supervisors)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_committees; i++) {
        const CommitteeRow *row = &input->committees[i];
        if (row->role == (int)role &&
            (role != ROLE_PREVIOUS_EXAMINER ||
             (!list_has(list_at(supervisors, row->defence), row->lecturer) &&
              row->lecturer != candidate_on_staff(model, row->defence))))
            pairs_add(&pairs, row->defence, row->lecturer);
    }
    for (const PinRow *pin = input->pins; pin < input->pins + input->n_pins; pin++)
        if (role == ROLE_EXAMINER && pin->defence != NONE &&
            !list_has(list_at(supervisors, pin->defence), pin->lecturer))
            pairs_add_given(&pairs, pin->defence, pin->lecturer);
    return lists_from_pairs(&pairs, model->n_courses);
}

static void find_committees(Model *model)
{
    Lists supervisors = with_role(model, ROLE_SUPERVISOR, NULL);
    Lists examiners = with_role(model, ROLE_EXAMINER, &supervisors);
    Lists previous = with_role(model, ROLE_PREVIOUS_EXAMINER, &supervisors);
    bool all_count = rule_of(model, RULE_MAX_LOAD)->settings[LOAD_COUNTS] == LOAD_COUNTS_ALL;
    Pairs pairs = {0};
    model->committees = NEW(Committee, model->n_courses);
    for (int id = 0; id < model->n_courses; id++) {
        Committee *own = &model->committees[id];
        *own =
            (Committee){list_at(&supervisors, id), list_at(&examiners, id),
                        list_at(&model->course_lecturers, id), .previous = list_at(&previous, id)};
        own->n_examiners = own->n_posts =
            (int)excess(model->input->defences[id].examiners, own->examiners.count);
        FOR_EACH_IN (lecturer, own->fixed) {
            bool examines = list_has(own->examiners, lecturer);
            bool supervises = list_has(own->supervisors, lecturer);
            own->n_examiners +=
                examines && !supervises && lecturer != candidate_on_staff(model, id);
            if (examines || (supervises && all_count))
                pairs_add(&pairs, id, lecturer);
        }
    }
    Lists loaded = lists_from_pairs(&pairs, model->n_courses);
    for (int id = 0; id < model->n_courses; id++)
        model->committees[id].loaded = list_at(&loaded, id);
}

void model_find_people(Model *model)
{
    read_persons(model);
    find_cohorts(model);
    find_lecturers(model);
    if (model->id == PROBLEM_DEFENCE)
        find_committees(model);
}
