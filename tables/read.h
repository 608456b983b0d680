/* Reads a file of waveforms, through the reader of its format. */
#ifndef PHOTODMD_READ_H
#define PHOTODMD_READ_H

#include "tables/formats/formats.h"

bool table_read(Pool *pool, const char *path, Table *table, Error *error);

/* The same for bytes in memory. */
bool table_parse(Pool *pool, const Bytes *bytes, Table *table, Error *error);

#endif
