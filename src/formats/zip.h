/* The parts of a ZIP archive, which is what a workbook is. */
#ifndef GASCHED_ZIP_H
#define GASCHED_ZIP_H

#include "engine/host.h"

#define MAX_UNPACKED_BYTES (400 << 20)

typedef struct ZipPart ZipPart;

typedef struct {
    const uint8_t *bytes;
    size_t length;
    ZipPart *parts;
    int n_parts;
} Zip;

/* Reads only the directory, and refuses an archive that is too large by its own account. */
Zip zip_open(const char *bytes, size_t length);

/* By its path in any letter case, or NULL. */
const ZipPart *zip_find(const Zip *zip, const char *path);

/* Its checked bytes, and a zero after them. */
char *zip_unpack(const Zip *zip, const ZipPart *part, size_t *size);

_Noreturn void fail_damaged(const char *what);
_Noreturn void fail_encrypted(void);

#endif
