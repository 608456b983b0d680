/* The reader of plain tables: columns of numbers, as instruments and spreadsheets save them. */
#ifndef PHOTODMD_PLAIN_H
#define PHOTODMD_PLAIN_H

#include "tables/table.h"

bool plain_table_parse(Pool *pool, const Text *text, Table *table, Error *error);

#endif
