#ifndef GASCHED_CLASH_GRAPH_H
#define GASCHED_CLASH_GRAPH_H

#include "problems/common/model.h"

/* A ProblemOps.graph for the problems whose genes are events, and whose main choices are times. */
Graph *clash_graph(const Problem *problem);

#endif
