#include "circuit/ngspice/raw_file.h"

#include <string.h>
#include <time.h>

/* Viewers tell the kind of analysis by these names. */
static const char *plot_name(const char *name) {
    static const char *const NAMES[][2] = {{"tran", "Transient Analysis"},
                                           {"ac", "AC Analysis"},
                                           {"dc", "DC transfer characteristic"},
                                           {"op", "Operating Point"},
                                           {"noise", "Noise Spectral Density Curves"}};
    for (size_t k = 0; k < COUNT_OF(NAMES); k++)
        if (strncmp(name, NAMES[k][0], strlen(NAMES[k][0])) == 0)
            return NAMES[k][1];
    return name;
}

static const char *type_of(const char *vector) {
    static const char *const TYPES[][2] = {
        {"s", "time"}, {"Hz", "frequency"}, {"V", "voltage"}, {"A", "current"}};
    const char *unit = vector_unit(vector);
    for (size_t k = 0; unit && k < COUNT_OF(TYPES); k++)
        if (strcmp(unit, TYPES[k][0]) == 0)
            return TYPES[k][1];
    return "notype";
}

/* The scale comes first, if there is one. */
static size_t vector_at(const Analysis *analysis, const Selection *selection, size_t k) {
    if (!results_have_scale(analysis))
        return selection->vectors[k];
    return k == 0 ? analysis->scale : selection->vectors[k - 1];
}

void raw_file_write(FILE *stream, const char *title, const Analysis *analysis,
                    const Selection *selection) {
    const size_t count = selection->count + results_have_scale(analysis);
    bool is_complex = false;
    for (size_t k = 0; k < count; k++)
        is_complex |= analysis->traits[vector_at(analysis, selection, k)].is_complex;
    char date[64] = "";
    struct tm parts;
    const time_t now = time(NULL);
    if (localtime_r(&now, &parts))
        strftime(date, sizeof date, "%a %b %d %H:%M:%S %Y", &parts);

    fprintf(stream,
            "Title: %.*s\nDate: %s\nPlotname: %s\nFlags: %s\nNo. Variables: %zu\nNo. Points: %zu\n"
            "Variables:\n",
            (int)strcspn(title, "\n"), title, date, plot_name(analysis->name),
            is_complex ? "complex" : "real", count, analysis->points);
    for (size_t k = 0; k < count; k++) {
        const char *name = analysis->vectors[vector_at(analysis, selection, k)];
        fprintf(stream, "\t%zu\t%s\t%s\n", k, name, type_of(name));
    }
    fputs("Binary:\n", stream);
    for (size_t i = 0; i < analysis->points; i++) {
        for (size_t k = 0; k < count; k++) {
            const double complex value = analysis->values[i][vector_at(analysis, selection, k)];
            fwrite((double[]){creal(value), cimag(value)}, sizeof(double), 1 + is_complex, stream);
        }
    }
}
