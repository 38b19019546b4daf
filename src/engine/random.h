/* Random numbers that are the same on every machine: Steele, Lea and Flood's SplitMix64. */
#ifndef GASCHED_RANDOM_H
#define GASCHED_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

#include "engine/lists.h"

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random)
{
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* One of a seed's many independent sequences. */
static inline Random random_stream(uint64_t seed, uint64_t stream)
{
    Random mixer = {seed};
    mixer.state = random_bits(&mixer) + stream;
    return (Random){random_bits(&mixer)};
}

/* Maps 32 random bits to 0 .. n-1, so that one draw can serve two choices. */
static inline int scale_bits(uint32_t bits, int n)
{
    return (int)((uint64_t)bits * (uint32_t)n >> 32);
}

static inline int random_below(Random *random, int n)
{
    return scale_bits((uint32_t)random_bits(random), n);
}

/* In [0, 1). */
static inline double random_unit(Random *random)
{
    return (double)(random_bits(random) >> 11) * 0x1p-53;
}

static inline bool random_chance(Random *random, double probability)
{
    return random_unit(random) < probability;
}

static inline void random_shuffle(Random *random, int *items, int count)
{
    for (int i = count - 1; i > 0; i--) {
        int j = random_below(random, i + 1), item = items[i];
        items[i] = items[j];
        items[j] = item;
    }
}

static inline int random_item(Random *random, IntList list)
{
    return list.items[random_below(random, list.count)];
}

#endif
