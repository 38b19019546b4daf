/* What a defence costs by itself. */
#include "problems/defence/model.h"

Cost presence_price(const Hours *hours, int who, int slot, int slots)
{
    Cost price = 0;
    if (who != NONE && hours->levels[who])
        for (int i = 0; i < slots; i++)
            price += hour_price(hours, who, slot + i);
    return price;
}

Cost slot_price(const Defences *model, int id, int slot)
{
    const Defence *defence = &model->defences[id];
    const Rule *rules = model->rules->of;
    Span span = defence->spans[slot];
    Cost price =
        rule_price(&rules[RULE_SLOT_LENGTH], !span.fits) +
        rule_price(&rules[RULE_SLOT_PENALTY], model->input->slots[slot].penalty) +
        presence_price(&model->student_hours, model->input->defences[id].student, slot, span.slots);
    FOR_EACH_IN (lecturer, defence->fixed)
        price += presence_price(&model->lecturer_hours, lecturer, slot, span.slots);
    if (defence->before.slot != NONE && defence->before.slot != slot)
        price += model->change_price[DEFENCE_CHANGE_TIME];
    return price;
}

Cost room_price(const Defences *model, int id, int slot, int room)
{
    const Defence *defence = &model->defences[id];
    if (room == NONE)
        return 0;
    Cost price =
        rule_price(&model->rules->of[RULE_ROOM_PENALTY], model->input->rooms[room].penalty) +
        presence_price(&model->room_hours, room, slot, defence->spans[slot].slots);
    if (defence->before.room != NONE && defence->before.room != room)
        price += model->change_price[DEFENCE_CHANGE_ROOM];
    return price;
}

/* An examiner's field, less what they win back by having examined at the stage before. */
static Cost examiner_price(const Defences *model, int id, int lecturer)
{
    Cost price = field_price(&model->fields, model->input->defences[id].field,
                             model->input->lecturers[lecturer].field);
    if (list_has(model->defences[id].previous, lecturer))
        price -= rule_unit(&model->rules->of[RULE_EXAMINER_CONTINUITY]);
    return price;
}

/* An empty seat also costs what a stranger would, so that it is never the way to save that. */
Cost seat_price(const Defences *model, int id, int lecturer)
{
    if (lecturer == NONE)
        return rule_unit(&model->rules->of[RULE_COMMITTEE]) +
               soft_part(field_price(&model->fields, model->input->defences[id].field, NONE));
    Cost price = examiner_price(model, id, lecturer);
    if (list_has(model->defences[id].baseline, lecturer))
        price -= model->change_price[DEFENCE_CHANGE_LECTURER];
    return price;
}

/* The fixed examiners, and the loss of every previous examiner and baseline member who has a seat.
 */
Cost base_price(const Defences *model, int id)
{
    const Defence *defence = &model->defences[id];
    const Rule *rules = model->rules->of;
    int n_examiners = defence->fixed.count - defence->supervisors.count + defence->n_seats;
    Cost price = rule_unit(&rules[RULE_EXAMINER_CONTINUITY]) *
                     min_int(defence->previous.count, n_examiners) +
                 model->change_price[DEFENCE_CHANGE_LECTURER] *
                     min_int(defence->baseline.count, defence->n_seats);
    FOR_EACH_IN (lecturer, defence->examiners)
        price += list_has(defence->supervisors, lecturer) ? rule_unit(&rules[RULE_COMMITTEE])
                                                          : examiner_price(model, id, lecturer);
    return price;
}

Cost gene_price(const Defences *model, int id, const int32_t *value)
{
    const Defence *defence = &model->defences[id];
    int slot = value[GENE_SLOT], items[MAX_EXAMINERS];
    IntList chosen = chosen_examiners(defence, value, items);
    Cost price = defence->base_price + slot_price(model, id, slot) +
                 room_price(model, id, slot, value[GENE_ROOM]);
    FOR_EACH_IN (lecturer, chosen)
        price += seat_price(model, id, lecturer) +
                 presence_price(&model->lecturer_hours, lecturer, slot, defence->spans[slot].slots);
    if (chosen.count < defence->n_seats)
        price += (defence->n_seats - chosen.count) * seat_price(model, id, NONE);
    return price;
}
