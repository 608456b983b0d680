#include "circuit/bench.h"

#include "circuit/listing.h"
#include "plugin/card.h"
#include "trainer/format/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Whether ngspice's interpreter takes a name as it is. */
static bool is_plain(const char *name) {
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("_.@()[]", *c))
            return false;
    return *name != '\0';
}

/* The command is rebuilt from numbers, so no text of the netlist reaches the interpreter. */
static bool read_transient(Bench *bench, const Statement *line, Error *error) {
    double values[4] = {0};
    size_t count = 0;
    bench->transient = "tran";
    for (size_t k = 1; k < line->count && bench->transient; k++) {
        const bool uic = strcmp(line->words[k], "uic") == 0;
        if (!uic &&
            (count == COUNT_OF(values) || isnan(values[count++] = spice_number(line->words[k]))))
            return fail(error, "cannot read \"%s\" on its .tran line", line->words[k]);
        bench->transient =
            uic ? pool_format(&bench->pool, "%s uic", bench->transient)
                : pool_format(&bench->pool, "%s %.15g", bench->transient, values[count - 1]);
    }
    bench->last_time = values[1];
    bench->first_time = values[2];
    return pool_ok(&bench->pool, error) &&
           (bench->last_time > bench->first_time ||
            fail(error, "its .tran line does not end after it starts"));
}

static void note_limits(Bench *bench, const Statement *model) {
    if (model->count < 3 || strcmp(model->words[2], "photodmd") != 0)
        return;
    const double rate = statement_value(model, "max_dose_rate", 0);
    const double dose = statement_value(model, "max_dose", 0);
    bench->max_dose_rate = rate > 0 ? fmin(bench->max_dose_rate, rate) : bench->max_dose_rate;
    bench->max_dose = dose > 0 ? fmin(bench->max_dose, dose) : bench->max_dose;
}

static bool inspect(Bench *bench, Error *error) {
    Listing listing;
    if (!listing_read(&bench->pool, &bench->session, "expand", &listing, error))
        return false;
    bench->max_dose_rate = bench->max_dose = INFINITY;
    for (const Statement *line = listing.statements; line < listing.statements + listing.count;
         line++) {
        if (strcmp(line->words[0], ".model") == 0)
            note_limits(bench, line);
        else if (strcmp(line->words[0], ".tran") == 0 && !bench->transient &&
                 !read_transient(bench, line, error))
            return false;
        else if (strcasecmp(line->words[0], bench->probes.source) == 0)
            bench->source = line->words[0];
    }
    if (!bench->transient)
        return fail(error, "has no .tran line; a tran command in a control block is not run");
    if (!bench->source || *bench->source != 'v')
        return fail(
            error, "has no voltage source \"%s\"; --source names the one that drives the dose node",
            bench->probes.source);
    return is_plain(bench->source) ||
           fail(error, "ngspice cannot alter \"%s\"; name the source with letters, digits and _",
                bench->source);
}

/* Keeps only what is watched, where that can be said to ngspice, and otherwise every node. */
static bool choose_vectors(Bench *bench, Error *error) {
    Session *session = &bench->session;
    bool ok = session_command(session, error, "delete all") &&
              session_command(session, error, "unset autostop") &&
              session_command(session, error, "save i(%s)", bench->source);
    for (size_t k = 0; ok && k < bench->probes.count; k++) {
        char *watch = pool_format(&bench->pool, "%s", bench->probes.watches[k]);
        ok =
            pool_ok(&bench->pool, error) &&
            session_command(session, error, "save %s", is_plain(watch) ? text_lower(watch) : "all");
    }
    return ok;
}

bool bench_open(Bench *bench, const Design *design, Probes probes, Error *error) {
    bench->probes = probes;
    if (!load_design(&bench->session, design, error))
        return false;
    return (inspect(bench, error) && choose_vectors(bench, error)) ||
           fail_within(error, "%s: ", design->netlist);
}

void bench_close(Bench *bench) {
    session_close(&bench->session);
    pool_free(&bench->pool);
}

/* The source may have been a PWL that repeats or is delayed, so both are undone. */
static bool set_pulse(Bench *bench, const Curve *pulse, double rate, Error *error) {
    char *points = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&points, &size);
    if (!stream)
        return fail(error, "out of memory");
    fputs(pulse->x[0] > 0 ? "0 0" : "", stream);
    for (size_t i = 0; i < pulse->count; i++)
        fprintf(stream, " %.15g %.12g", pulse->x[i], pulse->y[i] * rate / DOSE_RATE_PER_VOLT);
    Session *session = &bench->session;
    bool ok = (fclose(stream) == 0 || fail(error, "out of memory")) &&
              session_command(session, error, "alter @%s[pwl] = [ %s ]", bench->source, points) &&
              session_command(session, error, "alter @%s[r] = -1", bench->source) &&
              session_command(session, error, "alter @%s[td] = 0", bench->source);
    free(points);
    return ok;
}

/* Adds a vector, or nothing for ground. */
static bool add_vector(const Analysis *result, const char *name, double sign, Curve *sum) {
    const size_t vector = analysis_find(result, name);
    for (size_t i = 0; vector < result->count && i < result->points; i++) {
        sum->x[i] = creal(result->values[i][result->scale]);
        sum->y[i] += sign * creal(result->values[i][vector]);
    }
    return vector < result->count || (sign < 0 && strcmp(name, "0") == 0);
}

static bool take_waveform(Pool *pool, const Analysis *result, const char *watch, Curve *waveform,
                          Error *error) {
    char plus[256];
    char minus[256];
    *waveform = curve_new(pool, result->points);
    if (!pool_ok(pool, error))
        return false;
    bool found =
        sscanf(watch, "%*1[vV](%255[^, ] , %255[^) ]", plus, minus) == 2
            ? add_vector(result, plus, 1, waveform) && add_vector(result, minus, -1, waveform)
            : add_vector(result, watch, 1, waveform);
    return found || fail(error,
                         "there is no vector \"%s\" to watch; name a node as in v(x1.out), or a "
                         "source as in i(vdd)",
                         watch);
}

/* The data say whether the run came through, since a failed .meas line also counts as an error. */
bool bench_run(Pool *pool, Bench *bench, const Curve *pulse, double rate, Curve *waveforms,
               bool *converged, Error *error) {
    Session *session = &bench->session;
    const Analysis *result = &session->result;
    if (!session_command(session, error, "destroy all") || !set_pulse(bench, pulse, rate, error))
        return false;
    analysis_free(&session->result);
    if (session_command(session, error, "%s", bench->transient))
        error_set(error, "ngspice stopped early");
    if (session->ended)
        return false;
    *converged = result->points > 1 && creal(result->values[result->points - 1][result->scale]) >=
                                           bench->last_time * (1 - 1e-9);
    for (size_t k = 0; *converged && k < bench->probes.count; k++)
        if (!take_waveform(pool, result, bench->probes.watches[k], &waveforms[k], error))
            return false;
    return true;
}
