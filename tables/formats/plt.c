/* A .plt file of Sentaurus names its datasets, and then lists their values point by point, with
 * line breaks anywhere:
 *
 *     DF-ISE text
 *     Info { type = xyplot  datasets = [ "time" "anode TotalCurrent" ] }
 *     Data { 0 1e-9 ... } */
#include "tables/formats/formats.h"

#include <string.h>

typedef struct {
    const Text *text;
    size_t line; /* counted from 1 */
    const char *at;
    char word[256];
} Words;

bool plt_matches(const Text *text) {
    return strncmp(text->lines[0] + strspn(text->lines[0], " \t"), "DF-ISE", 6) == 0;
}

/* A word, a bracket, or what stands between quotes. */
static bool next_word(Words *words) {
    while (*(words->at += strspn(words->at, " \t=")) == '\0' || *words->at == '#') {
        if (words->line == words->text->count)
            return false;
        words->at = words->text->lines[words->line++];
    }
    const bool quoted = *words->at == '"';
    words->at += quoted;
    size_t length = strcspn(words->at, quoted ? "\"" : " \t=[]{}");
    length += length == 0 && !quoted;
    snprintf(words->word, sizeof words->word, "%.*s", (int)length, words->at);
    words->at += length + (quoted && words->at[length]);
    return true;
}

/* Passes the words up to `last`, and counts those before it. */
static bool pass(Words *words, const char *last, size_t *count) {
    for (*count = 0; next_word(words); ++*count)
        if (strcmp(words->word, last) == 0)
            return true;
    return false;
}

static bool ends_with(const char *name, const char *end) {
    return strlen(name) >= strlen(end) && strcmp(name + strlen(name) - strlen(end), end) == 0;
}

static void name_column(const char *name, Column *column) {
    column->heading = (Heading){name, strlen(name), UNIT_NONE, {PURE_NUMBER, 1}};
    if (heading_is_time(&column->heading))
        column->heading = heading_with_unit(name, TIME);
    else
        column->is_minor = !ends_with(name, " TotalCurrent");
    if (ends_with(name, "Current") || ends_with(name, "Voltage"))
        column->heading = heading_with_unit(name, ends_with(name, "Current") ? CURRENT : VOLTAGE);
}

bool plt_parse(Pool *pool, const Text *text, Table *table, Error *error) {
    Words names = {text, .at = ""};
    size_t width = 0;
    size_t count = 0;
    const bool listed = pass(&names, "xyplot", &count) && pass(&names, "datasets", &count) &&
                        pass(&names, "[", &count);
    Words values = names;
    if (!listed || !pass(&values, "]", &width) || width == 0 || !pass(&values, "Data", &count) ||
        !pass(&values, "{", &count))
        return fail(error,
                    "%s:1: is in DF-ISE, but no xyplot in text; give the .plt file of a "
                    "transient run",
                    text->path);
    Words end = values;
    if (!pass(&end, "}", &count) || count == 0 || count % width != 0)
        return fail(error,
                    "%s:%zu: the data ends within a point, or without its }; let the "
                    "simulation finish",
                    text->path, end.line);
    if (next_word(&end))
        return fail(error, "%s:%zu: more follows the end of the data", text->path, end.line);
    if (!table_make(pool, width, count / width, table, error))
        return false;

    table->header_line = names.line;
    for (size_t i = 0; i < width && next_word(&names); i++) {
        const char *name = pool_format(pool, "%s", names.word);
        name_column(name ? name : "", &table->columns[i]);
    }
    for (size_t k = 0; k < count && next_word(&values); k++) {
        if (!table_put_word(table, k % width, values.word, values.line))
            return fail(error, "%s:%zu: holds \"%.40s\", which is not a number", text->path,
                        values.line, values.word);
        /* The time starts again where a transient follows a ramp of the bias. */
        if ((k + 1) % width == 0 && !table_end_row(pool, table, 0, error))
            return false;
    }
    return pool_ok(pool, error);
}
