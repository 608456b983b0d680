#include "circuit/ngspice/analysis.h"

#include <string.h>
#include <strings.h>

enum { MOST_VALUES = 200000000 };

static bool has_nodes(const char *analysis) {
    static const char *const KINDS[] = {"tran", "ac", "dc", "op"};
    for (size_t k = 0; k < COUNT_OF(KINDS); k++)
        if (strncmp(analysis, KINDS[k], strlen(KINDS[k])) == 0)
            return true;
    return false;
}

/* ngspice calls them out, V(1) and vdd#branch. */
static const char *usual_name(Pool *pool, const char *name, bool is_node) {
    const char *branch = strstr(name, "#branch");
    if (branch)
        return pool_format(pool, "i(%.*s)", (int)(branch - name), name);
    if (strncmp(name, "V(", 2) == 0)
        return pool_format(pool, "v%s", name + 1);
    return pool_format(pool, is_node && *name != '@' ? "v(%s)" : "%s", name);
}

bool analysis_begin(Analysis *analysis, const char *payload, size_t size, Error *error) {
    Pool *pool = &analysis->pool;
    const char *scale = payload + strlen(payload) + 1;
    analysis_free(analysis);
    analysis->name = pool_format(pool, "%s", payload);
    for (const char *name = scale + strlen(scale) + 1; name < payload + size;
         name += strlen(name) + 1) {
        bool is_scale = strcmp(name, scale) == 0 && strncmp(payload, "op", 2) != 0;
        analysis->vectors = pool_grow(pool, analysis->vectors, analysis->count, sizeof(char *));
        if (!pool_ok(pool, error))
            return false;
        if (is_scale)
            analysis->scale = analysis->count;
        analysis->vectors[analysis->count++] =
            usual_name(pool, name, has_nodes(payload) && !is_scale);
    }
    return pool_ok(pool, error);
}

bool analysis_add_point(Analysis *analysis, const double *payload, size_t size, Error *error) {
    Pool *pool = &analysis->pool;
    if (size != (1 + 2 * analysis->count) * sizeof(double))
        return fail(error, "ngspice sent a point that does not match its vectors");
    if ((analysis->points + 1) * (analysis->count + 4) > MOST_VALUES)
        return fail(error, "the results pass the limit of %d values; keep fewer vectors with .save",
                    MOST_VALUES);
    double complex *point = pool_copy(pool, payload + 1, analysis->count, sizeof *point);
    analysis->values = pool_grow(pool, analysis->values, analysis->points, sizeof point);
    if (!pool_ok(pool, error))
        return false;
    analysis->is_complex = payload[0] != 0;
    analysis->values[analysis->points++] = point;
    return true;
}

void analysis_free(Analysis *analysis) {
    pool_free(&analysis->pool);
    *analysis = (Analysis){0};
}

size_t analysis_find(const Analysis *analysis, const char *name) {
    const size_t length = strlen(name);
    size_t k = 0;
    for (; k < analysis->count; k++) {
        const char *vector = analysis->vectors[k];
        if (strcasecmp(vector, name) == 0 ||
            (strncmp(vector, "v(", 2) == 0 && strlen(vector) == length + 3 &&
             strncasecmp(vector + 2, name, length) == 0))
            break;
    }
    return k;
}

Curve analysis_curve(Pool *pool, const Analysis *analysis, size_t vector,
                     double (*part)(double complex)) {
    Curve curve = curve_new(pool, analysis->points);
    for (size_t i = 0; !pool->failed && i < analysis->points; i++) {
        curve.x[i] = creal(analysis->values[i][analysis->scale]);
        curve.y[i] = part(analysis->values[i][vector]);
    }
    return curve;
}

const char *vector_unit(const char *name) {
    if (strcmp(name, "time") == 0)
        return "s";
    if (strcmp(name, "frequency") == 0)
        return "Hz";
    if (strncmp(name, "v(", 2) == 0 || strcmp(name, "v-sweep") == 0)
        return "V";
    if (strncmp(name, "i(", 2) == 0 || strcmp(name, "i-sweep") == 0 || strstr(name, "[i"))
        return "A";
    return NULL;
}
