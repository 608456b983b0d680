/* Walks through a file that mixes text with binary numbers. */
#ifndef PHOTODMD_CURSOR_H
#define PHOTODMD_CURSOR_H

#include "tables/formats/formats.h"

#include <stdint.h>

enum { LONGEST_PIECE = 1024 };

typedef struct {
    const Bytes *bytes;
    size_t at;
    size_t stride; /* 2 for text in UTF-16, and else 1 */
    size_t line;   /* the number of the one that `piece` is from */
    size_t breaks; /* the line ends passed so far */
    char piece[LONGEST_PIECE];
} Cursor;

/* At the start, past any byte-order mark. */
Cursor cursor_open(const Bytes *bytes);

/* Put the next line or word into `piece`, cut to its size. False at the end of the file. */
bool cursor_line(Cursor *cursor);
bool cursor_word(Cursor *cursor);

/* An unsigned integer of up to 8 bytes, and a float of 4 or 8. */
uint64_t bytes_unsigned(const char *data, size_t size, bool big_endian);
double bytes_float(const char *data, size_t size, bool big_endian);

#endif
