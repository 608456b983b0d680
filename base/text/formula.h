/* Arithmetic on numbers, lengths, areas and names, such as "max(nf, 1) * w * 0.29 um". */
#ifndef PHOTODMD_FORMULA_H
#define PHOTODMD_FORMULA_H

#include "base/pool.h"

/* A value in cm to the power `power`. */
typedef struct {
    double value, power;
} Measure;

typedef struct {
    int operation;
    Measure constant;
    const char *name; /* in lower case; NULL unless the term is a name */
} Term;

/* The terms are in postfix order. An empty formula is one that was not given. */
typedef struct {
    size_t count;
    Term *terms;
} Formula;

/* Takes + - * / ^, brackets, and min, max, sqrt, abs and int. A number may have a unit or a suffix
 * of SPICE. The message completes a sentence that starts with the name of the formula. */
bool formula_parse(Pool *pool, const char *text, Formula *formula, Error *error);

bool formula_has_names(const Formula *formula);

typedef bool NameValue(const void *context, const char *name, Measure *value, Error *error);

/* `lookup` may be NULL for a formula without names. */
bool formula_evaluate(const Formula *formula, NameValue *lookup, const void *context,
                      Measure *result, Error *error);

#endif
