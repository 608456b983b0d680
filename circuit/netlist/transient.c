#include "circuit/netlist/transient.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define DOT_ANALYSES ".tran .op .dc .ac .noise .tf .pz .sens .disto .sp .pss"

/* Only numbers are kept, so no text of the user's reaches ngspice's interpreter through them. */
static bool read_words(char *const *words, size_t count, Transient *transient, Error *error) {
    double *const values[] = {&transient->step, &transient->stop, &transient->start,
                              &transient->longest_step};
    size_t found = 0;
    *transient = (Transient){0};
    for (size_t k = 0; k < count; k++) {
        if (strcasecmp(words[k], "uic") == 0)
            transient->uic = true;
        else if (found == COUNT_OF(values) || !((*values[found++] = spice_number(words[k])) >= 0))
            return fail(error, "cannot read \"%s\"", words[k]);
    }
    return transient->stop > transient->start || fail(error, "does not end after it starts");
}

bool transient_parse(const char *text, Transient *transient, Error *error) {
    SCRATCH_POOL scratch = {0};
    char *rest = pool_format(&scratch, "%s", text);
    char **words = pool_array(&scratch, strlen(text) + 1, sizeof *words);
    size_t count = 0;
    if (!pool_ok(&scratch, error))
        return false;
    while ((words[count] = strtok_r(rest, " \t,\"", &rest)))
        count += count > 0 || strcasecmp(words[0] + (*words[0] == '.'), "tran") != 0;
    return read_words(words, count, transient, error);
}

bool transient_find(Session *session, const Listing *listing, Transient *transient, Error *error) {
    char command[VARIABLE_SIZE];
    *transient = (Transient){0};
    for (const Statement *line = listing->statements; line < listing->statements + listing->count;
         line++)
        if (strcmp(line->words[0], ".tran") == 0)
            return read_words(line->words + 1, line->count - 1, transient, error) ||
                   fail_within(error, "its .tran line ");
    if (!session_variable(session, TRAN_VARIABLE, command, error))
        return false;
    if (strlen(command) + 1 == VARIABLE_SIZE)
        return fail(error, "its tran command is too long; give the analysis with --tran");
    return *command == '\0' || transient_parse(command, transient, error) ||
           fail_within(error, "give the analysis with --tran, since its tran command ");
}

bool transient_is_in_control(const Deck *deck) {
    for (size_t i = 0; i < deck->netlist.count; i++)
        if (line_starts_with(&deck->netlist.lines[i], ".tran"))
            return false;
    return deck->control.tran != NULL;
}

/* A control block that runs other analyses alone gets the transient in place of the first. */
void transient_replace(Deck *deck, const Transient *transient, Edits *edits) {
    Pool *pool = &deck->pool;
    const Netlist *netlist = &deck->netlist;
    const char *command =
        pool_format(pool, "tran %.15g %.15g %.15g %.15g%s", transient->step, transient->stop,
                    transient->start, transient->longest_step, transient->uic ? " uic" : "");
    for (const Line *line = netlist->lines; command && line < netlist->lines + netlist->count;
         line++) {
        const bool stands_in = line == deck->control.first_analysis && !deck->control.tran &&
                               !line_starts_with(line, "run");
        if (line->kind == CIRCUIT_LINE && line_starts_with(line, DOT_ANALYSES))
            edits_add(pool, edits, line, NULL);
        else if (line->kind == CONTROL_LINE && (stands_in || line_starts_with(line, "tran")))
            edits_add(pool, edits, line, line_as_command(pool, line, command));
    }
    edits_append(pool, edits, pool_format(pool, ".%s\n", command ? command : ""));
}
