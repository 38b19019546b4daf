/* What one event has in common with each of the others: students, lecturers or a course. */
#ifndef GASCHED_COURSE_SHARING_H
#define GASCHED_COURSE_SHARING_H

#include "problems/rules/hooks.h"

typedef struct {
    const Model *model;
    const int *stands_for; /* per event: under which number it is listed, or NONE; NULL: its own */
    Gatherer cohorts, lecturers;
    Diary diary;
    Shared *shared;
    uint64_t *touched; /* a bit for each of those that is not empty */
    uint64_t *busy;    /* the same for each word of that */
    int64_t *heads;    /* scratch, per course, as is the next */
    int *courses;
    int words, next_word; /* of `busy` */
} Sharing;

Sharing sharing_new(const Model *model, const int *stands_for);

void find_shared(Sharing *sharing, int event);

/* Takes them one by one, by rising number, and then gives NONE. All must be taken. */
int next_shared(Sharing *sharing, Shared *shared);

#endif
