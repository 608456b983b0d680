#include "circuit/upset/evidence.h"

#include "base/index.h"
#include "circuit/ngspice/parameter.h"
#include "circuit/upset/search.h"
#include "circuit/upset/study.h"
#include "plugin/model/bank.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ANODE = 1, CATHODE = 2 }; /* words of an N line */
enum { MOST_SAVED = 2000 };

/* The nodes that a watch names, with spaces between them; for a source, those that it is on. */
static const char *nodes_of(Pool *pool, const Listing *listing, const char *watch) {
    const char *bracket = strchr(watch, '(');
    char *names = pool_format(pool, "%s", bracket ? bracket + 1 : watch);
    for (char *c = names; c && *c; c++)
        if (strchr(",)", *c))
            *c = ' ';
    for (size_t k = 0; names && bracket && strchr("iI", *watch) && k < listing->count; k++) {
        const Statement *line = &listing->statements[k];
        if (line->count > CATHODE && text_is_among(line->words[0], strlen(line->words[0]), names))
            return pool_format(pool, "%s %s", line->words[ANODE], line->words[CATHODE]);
    }
    return names;
}

static bool is_among(const char *node, const char *nodes) {
    return !nodes || (strcmp(node, "0") != 0 && text_is_among(node, strlen(node), nodes));
}

/* Those on any of the nodes, or all for NULL. Each has the name of its vector. */
static void find_junctions(Pool *pool, const Listing *listing, Index *cards, const char *nodes,
                           Evidence *evidence) {
    for (const Statement *line = listing->statements; line < listing->statements + listing->count;
         line++) {
        const Statement *card =
            *line->words[0] == 'n' ? index_find(cards, statement_model_name(line)) : NULL;
        const bool is_bank = card && strcmp(card->words[2], BANK_TYPE) == 0;
        for (size_t slot = 0;
             card && slot < (is_bank ? BANK_SLOTS : 1) && evidence->count < MOST_SAVED; slot++) {
            char *const *pins = &line->words[anode_word(slot)];
            if (pins + 1 < line->words + line->count && strcmp(pins[0], pins[1]) != 0 &&
                instance_is_quotable(line->words[0]) &&
                (is_among(pins[0], nodes) || is_among(pins[1], nodes)))
                evidence->injections[evidence->count++] = (Injection){
                    pool_format(pool, is_bank ? "@%s[i%zu]" : "@%s[i]", line->words[0], slot + 1),
                    pins[1], pins[0]};
        }
    }
}

static int by_charge(const void *left, const void *right) {
    const double a = fabs(((const Injection *)left)->charge);
    const double b = fabs(((const Injection *)right)->charge);
    return (a < b) - (a > b);
}

static bool measure_charges(Pool *pool, Runner *runner, const Search *search, Evidence *evidence,
                            Error *error) {
    const Analysis *result = &runner->session.result;
    const Curve pulse = search_pulse(pool, search);
    Curve waveforms[MOST_WATCHES];
    bool converged = false;
    for (size_t k = 0; k < evidence->count; k++)
        if (!session_command(&runner->session, error, "save '%s'",
                             evidence->injections[k].junction))
            return false;
    if (!pool_ok(pool, error) ||
        !runner_run(pool, runner,
                    (Exposure){&pulse, search->result.fails, search->result.longest_step},
                    waveforms, &converged, error))
        return false;
    size_t kept = 0;
    for (size_t k = 0; converged && k < evidence->count; k++) {
        SCRATCH_POOL scratch = {0};
        const size_t vector = analysis_find(result, evidence->injections[k].junction);
        const Curve current =
            vector < result->count ? analysis_curve(&scratch, result, vector, creal) : (Curve){0};
        if (current.count == 0 || scratch.failed)
            continue;
        evidence->injections[kept] = evidence->injections[k];
        evidence->injections[kept++].charge = curve_integral(&current);
    }
    evidence->count = kept;
    qsort(evidence->injections, kept, sizeof(Injection), by_charge);
    return true;
}

static void take_version(void *context, const char *line, bool warning) {
    const char *name = strstr(line, "ngspice-");
    if (name)
        snprintf(context, VARIABLE_SIZE, "%.*s", (int)strcspn(name, " "), name);
}

static bool gather(Pool *pool, const Study *study, Runner *runner, const Search *search,
                   Evidence *evidence, Error *error) {
    SCRATCH_INDEX cards = {0};
    char version[VARIABLE_SIZE] = "";
    Listing listing;
    if (!listing_read(pool, &runner->session, "expand", &listing, error) ||
        !session_ask(&runner->session, take_version, version, "version -s", error) ||
        !index_open(&cards, listing.count, error))
        return false;
    *evidence = (Evidence){pool_format(pool, "%s", version), 0,
                           pool_array(pool, listing.count, sizeof(Statement *)),
                           .injections = pool_array(pool, MOST_SAVED, sizeof(Injection))};
    const char *nodes =
        nodes_of(pool, &listing, study->probes.watches[search->result.judgement.culprit]);
    if (!pool_ok(pool, error))
        return false;
    for (Statement *line = listing.statements; line < listing.statements + listing.count; line++) {
        if (statement_is_card(line)) {
            evidence->cards[evidence->card_count++] = line;
            index_add(&cards, line->words[1], line);
        }
    }
    if (search->result.verdict != THRESHOLD_FOUND)
        return true;
    find_junctions(pool, &listing, &cards, nodes, evidence);
    evidence->at_culprit = evidence->count > 0;
    if (!evidence->at_culprit)
        find_junctions(pool, &listing, &cards, NULL, evidence);
    return pool_ok(pool, error) && measure_charges(pool, runner, search, evidence, error);
}

bool evidence_gather(Pool *pool, Study *study, const Search *search, Evidence *evidence,
                     Error *error) {
    Runner runner = {0};
    study->testbench.by_name = true;
    const bool ok = study_open_runner(study, search, &runner, error) &&
                    gather(pool, study, &runner, search, evidence, error);
    runner_close(&runner);
    return ok;
}
