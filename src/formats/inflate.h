/* DEFLATE (RFC 1951). A server may have been built without zlib, so an extension cannot count on
 * it. */
#ifndef GASCHED_INFLATE_H
#define GASCHED_INFLATE_H

#include "engine/host.h"

/* False unless the stream is sound and gives exactly `size` bytes. */
bool inflate_bytes(const uint8_t *packed, size_t packed_size, uint8_t *out, size_t size);

#endif
