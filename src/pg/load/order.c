/* Putting ids and rows in an order that depends only on their values. */
#include "postgres.h"

#include "miscadmin.h"

#include "pg/load/loader.h"
#include "pg/words.h"

static int compare_times(const void *a, const void *b, const void *slots)
{
    const SlotRow *first = (const SlotRow *)slots + *(const int *)a;
    const SlotRow *second = (const SlotRow *)slots + *(const int *)b;

    return first->day != second->day ? first->day - second->day : first->starts - second->starts;
}

static int compare_capacities(const void *a, const void *b, const void *rooms)
{
    return ((const RoomRow *)rooms)[*(const int *)a].capacity -
           ((const RoomRow *)rooms)[*(const int *)b].capacity;
}

/* Returns each old id's new one, and puts the texts in the new order. */
static int *renumber(Names *names, Comparison compare, const void *rows)
{
    int *order = names_order(names), *numbers = NEW(int, names->count);
    const char **texts = NEW(const char *, names->count);

    if (compare)
        sort_items(order, names->count, sizeof(int), compare, rows);
    for (int id = 0; id < names->count; id++) {
        numbers[order[id]] = id;
        texts[id] = names->text[order[id]];
    }
    names_free_index(names);
    host_free(names->text);
    host_free(order);
    names->text = texts;
    return numbers;
}

static void renumber_features(Features *features, const int *numbers)
{
    Features renumbered = {.given = features->given};

    for (int word = 0; word < MAX_FEATURES / 64; word++) {
        for (uint64 bits = features->bits[word]; bits; bits &= bits - 1) {
            int bit = numbers[word * 64 + lowest_bit(bits)];

            renumbered.bits[bit / 64] |= (uint64)1 << bit % 64;
        }
    }
    *features = renumbered;
}

static void renumber_column(const Table *table, Input *input, const Column *column, int *const *ids,
                            const int *features)
{
    char *cell = *table_rows(table, input) + column->offset;
    const int *numbers = ids[column->kind];

    for (int left = *table_count(table, input); left > 0; left--, cell += table->row_size)
        if (column->type == COLUMN_FEATURES)
            renumber_features((Features *)cell, features);
        else if (*(int *)cell != NONE)
            *(int *)cell = numbers[*(int *)cell];
    host_poll();
}

static void renumber_list(IntList list, const int *numbers)
{
    for (int i = 0; i < list.count; i++)
        ((int *)list.items)[i] = numbers[list.items[i]];
}

static void renumber_concern(const Concern *about, int *const *ids)
{
    renumber_list(about->courses, ids[ID_COURSE]);
    renumber_list(about->defences, ids[ID_DEFENCE]);
    renumber_list(about->lecturers, ids[ID_LECTURER]);
    renumber_list(about->students, ids[ID_STUDENT]);
    renumber_list(about->room, ids[ID_ROOM]);
    renumber_list(about->slot, ids[ID_SLOT]);
}

static int compare_cells(const Column *column, const char *a, const char *b)
{
    if (column->type == COLUMN_FEATURES)
        return memcmp(a + column->offset, b + column->offset, offsetof(Features, given) + 1);
    if (column->type == COLUMN_WEEKS)
        return memcmp(a + column->offset, b + column->offset, sizeof(Weeks));

    int first = *cell_of(column, a), second = *cell_of(column, b);
    return (first > second) - (first < second);
}

/* The column after the last if they are the same. */
static const Column *first_difference(const Table *table, const char *a, const char *b)
{
    const Column *column = table->columns;

    while (column->name && compare_cells(column, a, b) == 0)
        column++;
    return column;
}

static int compare_rows(const void *a, const void *b, const void *table)
{
    const Column *column = first_difference(table, a, b);

    return column->name ? compare_cells(column, a, b) : 0;
}

/* Copies rows in the order of one column of ids, and keeps the order of equal ones. */
static void spread_by(const Table *table, const Column *column, int n_ids, const char *from,
                      const char *end, char *to)
{
    size_t size = table->row_size;
    int *next = NEW(int, n_ids + 2);

    for (const char *row = from; row < end; row += size)
        next[*cell_of(column, row) + 2]++;
    for (int id = 1; id <= n_ids; id++)
        next[id] += next[id - 1];
    for (const char *row = from; row < end; row += size) {
        memcpy(to + next[*cell_of(column, row) + 1]++ * size, row, size);
        CHECK_FOR_INTERRUPTS();
    }
    host_free(next);
}

/*
 * Large tables begin with ids, which are sorted by counting. That leaves few rows to compare.
 * Returns whether any two may have the same key.
 */
static bool sort_rows(const Table *table, Input *input)
{
    const Column *columns = table->columns;
    size_t size = table->row_size, bytes = *table_count(table, input) * size;
    char *rows = *table_rows(table, input), *end = rows + bytes;

    if (columns[0].type != COLUMN_ID) {
        sort_items(rows, *table_count(table, input), size, compare_rows, table);
        return true;
    }

    const Column *second = &columns[table->n_keys > 1 && columns[1].type == COLUMN_ID];
    char *spare = host_alloc(bytes, 1);
    bool has_ties = false;

    spread_by(table, second, input->ids[second->kind].count, rows, end, spare);
    spread_by(table, columns, input->ids[columns->kind].count, spare, spare + bytes, rows);
    host_free(spare);
    for (char *first = rows, *next; first < end; first = next) {
        for (next = first + size; next < end &&
                                  *cell_of(columns, next) == *cell_of(columns, first) &&
                                  *cell_of(second, next) == *cell_of(second, first);)
            next += size;
        if (next > first + size) {
            has_ties = true;
            sort_items(first, (int)((size_t)(next - first) / size), size, compare_rows, table);
        }
    }
    return has_ties;
}

static void refuse_disagreement(Loader *loader, const Table *table, const char *row,
                                const Column *differing)
{
    StringInfoData key;

    initStringInfo(&key);
    for (const Column *column = table->columns; column < table->columns + table->n_keys; column++) {
        int value = *cell_of(column, row);

        if (value != NONE && column->type != COLUMN_WEEKS &&
            (value || column->type != COLUMN_BOOLEAN))
            appendStringInfo(
                &key, "%s%s is \"%s\"", key.len ? " and " : "", column->name,
                column->type == COLUMN_ID     ? clipped(id_text(loader->input, column->kind, value))
                : column->words               ? column->words[value]
                : column->type == COLUMN_TIME ? pstrdup(clock_text(value).text)
                : column->type == COLUMN_DAY  ? pstrdup(day_text(&(SlotRow){.day = value}).text)
                : value == WEIGHT_HARD        ? "hard"
                                              : psprintf("%d", value));
    }
    fault(loader, table, ERRCODE_UNIQUE_VIOLATION, row_concern(table, row), "Keep one of the rows.",
          "%s.%s has two different values where %s", table_name(table), differing->name, key.data);
}

/* Such rows, as of students who take nothing, have drawn a warning and all look alike. */
static bool is_of_nobody(const Table *table, const char *row)
{
    return table->columns->need == NEED_REQUIRED && *cell_of(table->columns, row) == NONE;
}

/* Of rows with one key, the last is kept. */
static void drop_repeats(Loader *loader, const Table *table)
{
    Input *input = loader->input;
    int *count = table_count(table, input), kept = 0;

    for (int i = 0; i < *count; i++) {
        char *row = table_row(table, input, i);

        if (kept > 0) {
            const Column *column = first_difference(table, table_row(table, input, kept - 1), row);

            if (column >= table->columns + table->n_keys) {
                if (column->is_new && is_of_0_1_0(loader, table, row))
                    misfit(loader, table, row, column->name, ERRCODE_UNIQUE_VIOLATION,
                           "Keep one of the rows.", "has two different values");
                else if (column->name && table->kind == ROWS_AGREE && !is_of_nobody(table, row))
                    refuse_disagreement(loader, table, row, column);
                kept--;
            }
        }
        if (kept++ < i)
            memcpy(table_row(table, input, kept - 1), row, table->row_size);
        host_poll();
    }
    *count = kept;
}

void order_input(Loader *loader)
{
    Input *input = loader->input;
    int *ids[ID_KINDS], *features = renumber(&loader->features, NULL, NULL);

    for (int kind = 0; kind < ID_KINDS; kind++) {
        Names *names = &loader->names[kind];

        if (kind == ID_ROOM && loader->params->problem == PROBLEM_COURSE)
            ids[kind] = renumber(names, compare_capacities, input->rooms);
        else
            ids[kind] = renumber(names, kind == ID_SLOT ? compare_times : NULL, input->slots);
        input->ids[kind] = (Ids){names->count, names->text};
    }
    for (int i = 0; i < loader->findings->count; i++)
        renumber_concern(&loader->findings->items[i].about, ids);
    for (const Table *table = input_tables; table < input_tables + TABLE_COUNT; table++) {
        if (!*table_count(table, input))
            continue;
        for (const Column *column = table->columns; column->name; column++)
            if (column->type == COLUMN_ID || column->type == COLUMN_FEATURES)
                renumber_column(table, input, column, ids, features);
        if (sort_rows(table, input))
            drop_repeats(loader, table);
    }
}
