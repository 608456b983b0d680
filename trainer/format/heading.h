/* The names and units of a table's columns, from the lines above its data. */
#ifndef PHOTODMD_HEADING_H
#define PHOTODMD_HEADING_H

#include "trainer/format/layout.h"
#include "trainer/format/units.h"

typedef enum {
    UNIT_NONE,
    UNIT_HINTED, /* a last word that may be a unit, as in "Channel A" */
    UNIT_STATED,
    UNIT_UNKNOWN, /* something stands where a unit would, and is none that we know */
} UnitStatus;

typedef struct {
    const char *text;   /* "" without a header */
    size_t name_length; /* of the part before the unit */
    UnitStatus status;
    Unit unit;
} Heading;

/* Reads "Time (ns)", "Strom [mA]", "t/us", "rate_rad_per_s", "Gy/s" and the like. */
Heading heading_parse(const char *text);

/* Fills in layout->width headings. `line` is the number of the header's line, or of the first
 * line of data if there is no header. */
bool headings_read(Pool *pool, const Text *text, const Layout *layout, Cells *cells,
                   Heading *headings, size_t *line, Error *error);

#endif
