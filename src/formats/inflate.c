#include "formats/inflate.h"

#include <string.h>

#include "engine/arithmetic.h"

enum {
    LONGEST_CODE = 15,
    END_OF_BLOCK = 256,
    LAST_LENGTH = 285,
    LITERALS = 288,
    DISTANCES = 30,
    LENGTH_CODES = 19
};

typedef struct {
    const uint8_t *next, *end;
    uint32_t bits;
    int n_bits;
    bool has_run_out; /* then it gives zeros */
    uint8_t *out;
    size_t written, size;
} Stream;

/* A canonical Huffman code: how many codes have each length, and their symbols in order. */
typedef struct {
    uint16_t count[LONGEST_CODE + 1], symbols[LITERALS];
} Code;

static inline int take_bits(Stream *stream, int count)
{
    for (; stream->n_bits < count; stream->n_bits += 8) {
        if (stream->next < stream->end)
            stream->bits |= (uint32_t)*stream->next++ << stream->n_bits;
        else
            stream->has_run_out = true;
    }
    uint32_t value = stream->bits & ((1U << count) - 1);
    stream->bits >>= count;
    stream->n_bits -= count;
    return (int)value;
}

/* Lengths that make no code give wrong bytes at worst, which the archive's checksum shows. */
static Code code_of(const uint8_t *lengths, int n_symbols)
{
    Code code = {0};
    int place[LONGEST_CODE + 1] = {0};
    for (int symbol = 0; symbol < n_symbols; symbol++)
        code.count[lengths[symbol]]++;
    for (int length = 1; length < LONGEST_CODE; length++)
        place[length + 1] = place[length] + code.count[length];
    for (int symbol = 0; symbol < n_symbols; symbol++)
        if (lengths[symbol])
            code.symbols[place[lengths[symbol]]++] = (uint16_t)symbol;
    return code;
}

static int take_symbol(Stream *stream, const Code *code)
{
    int rank = 0, shorter = 0; /* among the codes of this length; how many come before those */
    for (int length = 1; length <= LONGEST_CODE; length++) {
        rank = 2 * rank + take_bits(stream, 1);
        if (rank < code->count[length])
            return stream->has_run_out ? NONE : code->symbols[shorter + rank];
        rank -= code->count[length];
        shorter += code->count[length];
    }
    return NONE;
}

/* Lengths and distances come in runs of `run` symbols, each run with one more extra bit. */
static size_t take_span(Stream *stream, int symbol, int run)
{
    if (symbol < 2 * run)
        return (size_t)symbol;
    int extra = symbol / run - 1;
    return ((size_t)(run + symbol % run) << extra) + (size_t)take_bits(stream, extra);
}

static bool copy_match(Stream *stream, int symbol, const Code *distances)
{
    size_t length =
        symbol == LAST_LENGTH ? 258 : 3 + take_span(stream, symbol - END_OF_BLOCK - 1, 4);
    int far = take_symbol(stream, distances);
    if (far == NONE || far >= DISTANCES)
        return false;
    size_t distance = 1 + take_span(stream, far, 2);
    if (distance > stream->written || length > stream->size - stream->written)
        return false;
    uint8_t *to = stream->out + stream->written;
    const uint8_t *from = to - distance;
    for (size_t i = 0; i < length; i++)
        to[i] = from[i];
    stream->written += length;
    return true;
}

static bool read_coded(Stream *stream, const uint8_t *lengths, int n_literals, int n_distances)
{
    Code literals = code_of(lengths, n_literals);
    Code distances = code_of(lengths + n_literals, n_distances);
    for (unsigned count = 1;; count++) {
        int symbol = take_symbol(stream, &literals);
        if (symbol == END_OF_BLOCK)
            return true;
        if (symbol == NONE || symbol > LAST_LENGTH || stream->written == stream->size)
            return false;
        if (symbol < END_OF_BLOCK)
            stream->out[stream->written++] = (uint8_t)symbol;
        else if (!copy_match(stream, symbol, &distances))
            return false;
        if (count % 4096 == 0)
            host_poll();
    }
}

static bool read_stored(Stream *stream)
{
    take_bits(stream, stream->n_bits);
    size_t length = (size_t)take_bits(stream, 16);
    if (length + (size_t)take_bits(stream, 16) != 0xFFFF ||
        length > (size_t)(stream->end - stream->next) || length > stream->size - stream->written)
        return false;
    memcpy(stream->out + stream->written, stream->next, length);
    stream->next += length;
    stream->written += length;
    return true;
}

static bool read_fixed(Stream *stream)
{
    uint8_t lengths[LITERALS + DISTANCES];
    for (int i = 0; i < LITERALS + DISTANCES; i++)
        lengths[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < LITERALS ? 8 : 5;
    return read_coded(stream, lengths, LITERALS, DISTANCES);
}

static bool read_dynamic(Stream *stream)
{
    static const uint8_t order[LENGTH_CODES] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t lengths[LITERALS + 32] = {0};
    int n_literals = take_bits(stream, 5) + 257;
    int total = n_literals + take_bits(stream, 5) + 1;
    int n_codes = take_bits(stream, 4) + 4;
    for (int i = 0; i < n_codes; i++)
        lengths[order[i]] = (uint8_t)take_bits(stream, 3);
    Code code = code_of(lengths, LENGTH_CODES);

    for (int done = 0; done < total;) {
        int symbol = take_symbol(stream, &code);
        int times = symbol == 16   ? 3 + take_bits(stream, 2)
                    : symbol == 17 ? 3 + take_bits(stream, 3)
                    : symbol == 18 ? 11 + take_bits(stream, 7)
                                   : 1;
        if (symbol == NONE || (symbol == 16 && !done) || done + times > total)
            return false;
        memset(lengths + done,
               symbol < 16    ? symbol
               : symbol == 16 ? lengths[done - 1]
                              : 0,
               (size_t)times);
        done += times;
    }
    return read_coded(stream, lengths, n_literals, total - n_literals);
}

bool inflate_bytes(const uint8_t *packed, size_t packed_size, uint8_t *out, size_t size)
{
    static bool (*const blocks[])(Stream *) = {read_stored, read_fixed, read_dynamic};
    Stream stream = {.next = packed, .end = packed + packed_size, .size = size};
    stream.out = out;
    for (bool is_last = false; !is_last; host_poll()) {
        is_last = take_bits(&stream, 1);
        int kind = take_bits(&stream, 2);
        if (kind >= COUNT_OF(blocks) || !blocks[kind](&stream) || stream.has_run_out)
            return false;
    }
    return stream.written == size;
}
