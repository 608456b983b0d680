/* Yokogawa's oscilloscopes write no header. Their settings name the channels, and the last of them
 * would pass for one:
 *
 *     "TraceName","CH1","CH2"
 *     "Time","10:00:00","10:00:00" */
#include "tables/formats/formats.h"

#include "tables/plain/plain.h"
#include "tables/plain/preamble.h"

#include <string.h>

enum { FARTHEST_NAMES = 12 };

bool yokogawa_matches(const Text *text) {
    for (size_t i = 0; i < text->count && i < FARTHEST_NAMES; i++)
        if (strncmp(text->lines[i] + strspn(text->lines[i], " \""), "TraceName", 9) == 0)
            return true;
    return false;
}

bool yokogawa_parse(Pool *pool, const Text *text, Table *table, Error *error) {
    return plain_parse_with(pool, text, preamble_read, table, error);
}
