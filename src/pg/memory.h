/* The memory that host_alloc() hands out: one context for each run, under gasched.max_memory. */
#ifndef GASCHED_MEMORY_H
#define GASCHED_MEMORY_H

/*
 * Makes a child of the current context, which host_alloc() uses until it is deleted, by
 * MemoryContextDelete() or by an error. They may nest. The current context does not change.
 */
MemoryContext run_memory_create(void);

/* Refuses, before it is allocated, memory that would take the run past the cap. */
void run_memory_check(double bytes);

/* The same for dynamic shared memory, which then counts until the context is deleted. */
void run_memory_share(double bytes);

#endif
