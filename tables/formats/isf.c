/* An .isf file is a Tektronix oscilloscope's answer to a query for a waveform: settings with
 * semicolons between them, and then ":CURVE" and the samples. For sample n, counted from 0,
 *
 *     time = XZERO + XINCR (n - PT_OFF),    value = YZERO + YMULT (sample - YOFF). */
#include "tables/formats/cursor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_HEADER = 8192, FEWEST_CLIPPED = 3 };

typedef struct {
    double bytes, points, x_step, x_zero, x_offset, y_step, y_zero, y_offset;
    char encoding[8], kind[8], order[8], shape[8], x_unit[16], y_unit[16];
} Settings;

bool isf_matches(const Bytes *bytes) {
    return bytes->size > 5 &&
           (strncasecmp(bytes->data, ":WFMP", 5) == 0 || strncasecmp(bytes->data, ":WFMO", 5) == 0);
}

/* A key may be cut short, down to the letters that are given here. */
static void take_setting(Settings *s, const char *key, const char *value) {
    const struct {
        const char *key;
        double *number;
        char *text;
        size_t size;
    } keys[] = {{"BYT_N", &s->bytes},
                {"NR_P", &s->points},
                {"XIN", &s->x_step},
                {"XZE", &s->x_zero},
                {"PT_OF", &s->x_offset},
                {"YMU", &s->y_step},
                {"YZE", &s->y_zero},
                {"YOF", &s->y_offset},
                {"ENC", NULL, s->encoding, sizeof s->encoding},
                {"BN_F", NULL, s->kind, sizeof s->kind},
                {"BYT_O", NULL, s->order, sizeof s->order},
                {"PT_F", NULL, s->shape, sizeof s->shape},
                {"XUN", NULL, s->x_unit, sizeof s->x_unit},
                {"YUN", NULL, s->y_unit, sizeof s->y_unit}};
    key = strcasecmp(key, "PT_O") == 0 ? "PT_OF" : key; /* but PT_OR is another setting */
    value += strspn(value, " \"");
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        if (strncasecmp(key, keys[k].key, strlen(keys[k].key)) != 0)
            continue;
        if (keys[k].number)
            *keys[k].number = strtod(value, NULL);
        else
            snprintf(keys[k].text, keys[k].size, "%.*s", (int)strcspn(value, "\""), value);
    }
}

/* `start` is where the samples begin, with the size of their block. */
static bool read_settings(const Bytes *bytes, Settings *s, size_t *start, Error *error) {
    char header[LONGEST_HEADER + 1] = "";
    memcpy(header, bytes->data, bytes->size < LONGEST_HEADER ? bytes->size : LONGEST_HEADER);
    char *curve = strcasestr(header, ":CURV");
    if (!curve || !strchr(curve, ' '))
        return fail(error, "has no :CURVE in its first %d bytes", LONGEST_HEADER);
    *start = (size_t)(strchr(curve, ' ') + 1 - header);
    *curve = '\0';
    *s = (Settings){.x_unit = "s"};
    for (char *rest = header; rest;) {
        char *value = text_trim(strsep(&rest, ";"));
        const char *key = strsep(&value, " ");
        take_setting(s, strrchr(key, ':') ? strrchr(key, ':') + 1 : key, value ? value : "");
    }
    if (strncasecmp(s->shape, "ENV", 3) == 0)
        return fail(error, "holds an envelope of least and greatest values; record the shot in "
                           "Sample or Hi Res mode");
    if (strcasecmp(s->x_unit, "s") != 0)
        return fail(error, "is a waveform against \"%s\", not against time", s->x_unit);
    return (s->x_step > 0 && s->y_step != 0 && s->points >= 1 &&
            s->points <= (double)bytes->size) ||
           fail(error, "needs XINCR and YMULT, and as many samples as NR_PT says");
}

static void add_sample(const Settings *s, double sample, Table *table) {
    const size_t n = table->rows;
    table_put(table, 0, s->x_zero + s->x_step * ((double)n - s->x_offset), n + 1);
    table_put(table, 1, s->y_zero + s->y_step * (sample - s->y_offset), n + 1);
    table->rows++;
}

static bool read_text(const Settings *s, const char *data, size_t size, Table *table,
                      Error *error) {
    SCRATCH_POOL scratch = {0};
    char *rest = pool_text(&scratch, data, size);
    if (!pool_ok(&scratch, error))
        return false;
    while (rest && table->rows < (size_t)s->points) {
        const char *word = text_trim(strsep(&rest, ","));
        char *end = NULL;
        add_sample(s, strtod(word, &end), table);
        if (end == word || *end)
            return fail(error, "sample %zu is not a number", table->rows);
    }
    return (!rest && table->rows == (size_t)s->points) ||
           fail(error, "does not have the %.0f samples that NR_PT says", s->points);
}

/* The block starts with #, a count of digits, and its size in that many. */
static bool read_block(const Settings *s, const char *data, size_t size, Table *table,
                       Error *error) {
    const bool is_float = strcasecmp(s->kind, "FP") == 0;
    const bool big_endian = strcasecmp(s->order, "LSB") != 0;
    if (s->bytes != 4 && s->bytes != 8 && (is_float || (s->bytes != 1 && s->bytes != 2)))
        return fail(error, "has samples of %g bytes, which is no usual size", s->bytes);
    if (size < 2 || data[0] != '#' || data[1] < '1' || data[1] > '9')
        return fail(error, "has no block of samples after :CURVE");
    const size_t each = (size_t)s->bytes;
    const size_t start = 2 + (size_t)(data[1] - '0');
    const size_t end = start + each * (size_t)s->points;
    if (end > size)
        return fail(error, "the file ends before the last of its %.0f samples", s->points);
    if (size - end > 4)
        return fail(error, "more follows its %.0f samples; save one channel to a file", s->points);

    const double half = ldexp(1, 8 * (int)each - 1);
    size_t clipped = 0;
    for (const char *at = data + start; at < data + end; at += each) {
        double sample = (double)bytes_unsigned(at, each, big_endian);
        double from_middle = sample - half;
        if (strcasecmp(s->kind, "RP") != 0)
            from_middle = sample -= sample >= half ? 2 * half : 0;
        clipped += !is_float && fabs(from_middle) >= half * 127 / 128;
        add_sample(s, is_float ? bytes_float(at, each, big_endian) : sample, table);
    }
    if (clipped >= FEWEST_CLIPPED)
        table->warning = "reaches the end of the oscilloscope's range, so it is likely clipped";
    return true;
}

bool isf_parse(Pool *pool, const Bytes *bytes, Table *table, Error *error) {
    Settings s;
    size_t start = 0;
    if (!read_settings(bytes, &s, &start, error))
        return fail_within(error, "%s: ", table->path);
    const char *name = pool_format(pool, *s.y_unit ? "curve (%s)" : "curve%s", s.y_unit);
    if (!pool_ok(pool, error) || !table_make(pool, 2, (size_t)s.points, table, error))
        return false;
    table->columns[0].heading = heading_with_unit("time", TIME);
    table->columns[1].heading = heading_parse(name);
    const bool is_text = strncasecmp(s.encoding, "ASC", 3) == 0;
    return (is_text ? read_text : read_block)(&s, bytes->data + start, bytes->size - start, table,
                                              error) ||
           fail_within(error, "%s: ", table->path);
}
