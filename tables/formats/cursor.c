#include "tables/formats/cursor.h"

#include <ctype.h>
#include <string.h>

Cursor cursor_open(const Bytes *bytes) {
    Cursor cursor = {.bytes = bytes, .stride = 1};
    if (bytes->size < 4)
        return cursor;
    if (memcmp(bytes->data, "\xef\xbb\xbf", 3) == 0)
        cursor.at = 3;
    if (memcmp(bytes->data, "\xff\xfe", 2) == 0)
        cursor.at = 2;
    if (bytes->data[3] == '\0')
        cursor.stride = 2;
    return cursor;
}

/* The next character, with ? for one of UTF-16 that is not ASCII. EOF at the end. */
static int next(Cursor *cursor) {
    if (cursor->at + cursor->stride > cursor->bytes->size)
        return EOF;
    const uint64_t code = bytes_unsigned(cursor->bytes->data + cursor->at, cursor->stride, false);
    cursor->at += cursor->stride;
    cursor->breaks += code == '\n';
    return code == 0 || (cursor->stride == 2 && code > 127) ? '?' : (int)code;
}

static bool take(Cursor *cursor, bool is_word) {
    size_t length = 0;
    int c = next(cursor);
    while (is_word && c != EOF && isspace(c))
        c = next(cursor);
    const bool found = c != EOF;
    cursor->line = cursor->breaks + (c != '\n');
    for (; c != EOF && (is_word ? !isspace(c) : c != '\n'); c = next(cursor))
        if (length + 1 < LONGEST_PIECE && c != '\r')
            cursor->piece[length++] = (char)c;
    cursor->piece[length] = '\0';
    return found;
}

bool cursor_line(Cursor *cursor) {
    return take(cursor, false);
}

bool cursor_word(Cursor *cursor) {
    return take(cursor, true);
}

uint64_t bytes_unsigned(const char *data, size_t size, bool big_endian) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | (unsigned char)data[big_endian ? i : size - 1 - i];
    return value;
}

double bytes_float(const char *data, size_t size, bool big_endian) {
    const uint64_t bits = bytes_unsigned(data, size, big_endian);
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return size == sizeof(float) ? (double)narrow.value : wide.value;
}
