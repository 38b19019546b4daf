/* Which rooms a meeting may use and what it thinks of them, and which rooms share floor space. */
#include "problems/common/model.h"

/* A course's rows serve those of its meetings that have none of their own, and its exam. */
static void list_choices(Model *model)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_course_rooms; i++) {
        const CourseRoomRow *row = &input->course_rooms[i];
        IntList meetings = list_at(&model->course_meetings, row->course);
        if (row->meeting == NONE)
            pairs_add(&pairs, model->n_meetings + row->course, i);
        else if ((model->id == PROBLEM_COURSE || model->courses[row->course].papers) &&
                 row->meeting <= meetings.count)
            pairs_add(&pairs, meetings.items[row->meeting - 1], i);
    }
    int *penalties = NEW(int, pairs.count);
    Lists lists = lists_from_pairs(&pairs, model->n_meetings + model->n_courses);
    for (int i = 0; i < lists.start[lists.count]; i++) {
        penalties[i] = input->course_rooms[lists.items[i]].penalty;
        lists.items[i] = input->course_rooms[lists.items[i]].room;
    }
    for (int i = 0; i < model->n_meetings; i++) {
        Meeting *meeting = &model->meetings[i];
        int list = list_at(&lists, i).count ? i : model->n_meetings + meeting->course;
        meeting->rooms = list_at(&lists, list);
        meeting->room_penalties = penalties + lists.start[list];
        model->events[meeting->event].is_singled_out |= list == i;
    }
}

/* Per room: itself and all that lies in it. */
static Lists find_contents(const Model *model)
{
    const Input *input = model->input;
    Pairs pairs = {0};
    for (int i = 0; i < input->n_room_parts; i++)
        pairs_add(&pairs, input->room_parts[i].room, input->room_parts[i].part);
    Lists parts = lists_from_pairs(&pairs, model->n_rooms);
    int *queue = NEW(int, model->n_rooms), *seen_from = new_nones(model->n_rooms);
    for (int room = 0; room < model->n_rooms; room++) {
        queue[0] = room;
        for (int next = 0, count = 1; next < count; next++) {
            pairs_add(&pairs, room, queue[next]);
            FOR_EACH_IN (part, list_at(&parts, queue[next])) {
                if (part == room)
                    host_fail(FAIL_DATA, "Delete that row, or another of the circle.",
                              "room_parts.part_id \"%s\" of room \"%s\" makes a room a part of "
                              "itself",
                              id_text(input, ID_ROOM, part), id_text(input, ID_ROOM, queue[next]));
                if (seen_from[part] != room)
                    queue[count++] = part;
                seen_from[part] = room;
            }
        }
        host_poll();
    }
    lists_free(&parts);
    FREE_ALL(queue, seen_from);
    return lists_from_pairs(&pairs, model->n_rooms);
}

static void find_overlaps(Model *model)
{
    Lists contents = find_contents(model), halls = lists_invert(&contents, model->n_rooms);
    Gatherer rooms = gatherer_new(model->n_rooms);
    Pairs pairs = {0};
    for (int room = 0; room < model->n_rooms; room++) {
        FOR_EACH_IN (other, gather(&rooms, &halls, list_at(&contents, room)))
            if (other != room)
                pairs_add(&pairs, room, other);
        host_poll();
    }
    model->room_overlaps = lists_from_pairs(&pairs, model->n_rooms);
    for (int room = 0; room < model->n_rooms; room++)
        FOR_EACH_IN (part, list_at(&contents, room))
            if (list_at(&contents, part).count == 1)
                pairs_add(&pairs, room, part);
    model->room_floors = lists_from_pairs(&pairs, model->n_rooms);
    gatherer_free(&rooms);
    lists_free(&contents);
    lists_free(&halls);
}

/* An exam is split as it needs. A joint class takes as many as any of its courses. */
static void count_rooms(Model *model)
{
    for (Event *event = model->events; event < model->events + model->n_events; event++) {
        event->room_count = 1;
        FOR_EACH_IN (course, model->id == PROBLEM_COURSE && event->needs_room ? event->courses
                                                                              : (IntList){0}) {
            const CourseRow *row = &model->courses[course];
            if (row->needs_room && row->room_count > model->n_rooms)
                host_fail(
                    FAIL_DATA, "Lower it, or add rooms.",
                    "courses.room_count %d is more than there are rooms, where course_id is \"%s\"",
                    row->room_count, id_text(model->input, ID_COURSE, course));
            event->room_count = max_int(event->room_count, row->needs_room ? row->room_count : 1);
        }
        model->n_further_rooms += event->room_count - 1;
    }
}

void model_list_rooms(Model *model)
{
    count_rooms(model);
    if (!model->n_rooms)
        return;
    list_choices(model);
    model->has_room_parts = model->input->n_room_parts > 0;
    if (model->has_room_parts)
        find_overlaps(model);
}

bool lists_its_rooms(const Model *model, const Event *event)
{
    FOR_EACH_IN (meeting, event->meetings)
        if (model->meetings[meeting].rooms.count)
            return true;
    return false;
}

bool suits_every_room(const Model *model, const Event *event)
{
    return !lists_its_rooms(model, event) && features_cover(&(Features){0}, &event->features);
}

bool room_suits(const Model *model, const Event *event, int room)
{
    FOR_EACH_IN (meeting, event->meetings) {
        IntList allowed = model->meetings[meeting].rooms;
        if (allowed.count && list_find(allowed, room) == NONE)
            return false;
    }
    return features_cover(&model->input->rooms[room].features, &event->features);
}

int first_room_for(const Model *model, int64_t seats)
{
    int low = 0, high = model->n_rooms;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (model->input->rooms[middle].capacity < seats)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int64_t seats_in(const Model *model, IntList rooms)
{
    int64_t seats = 0;
    FOR_EACH_IN (room, rooms)
        seats += model->input->rooms[room].capacity;
    return seats;
}

int rooms_lost(const Event *event, IntList rooms)
{
    int lost = min_int(event->old_rooms.count, event->room_count);
    FOR_EACH_IN (room, rooms)
        lost -= list_has(event->old_rooms, room);
    return lost;
}

bool can_keep_rooms(const Model *model, int event)
{
    const Event *own = &model->events[event];
    FOR_EACH_IN (room, list_at(&model->pinned_rooms, event))
        if (!list_has(own->old_rooms, room))
            return false;
    return own->old_rooms.count == own->room_count;
}

int64_t room_penalty(const Model *model, const Event *event, int room)
{
    int64_t penalty = model->input->rooms[room].penalty;
    FOR_EACH_IN (index, event->meetings) {
        const Meeting *meeting = &model->meetings[index];
        int at = meeting->rooms.count ? list_find(meeting->rooms, room) : NONE;
        penalty += at == NONE ? 0 : meeting->room_penalties[at];
    }
    return penalty;
}
