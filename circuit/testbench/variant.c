#include "circuit/testbench/variant.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static bool is_name_part(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

/* As a whole word, which one of `next` follows. */
static bool has_word(const char *text, const char *name, const char *next) {
    for (const char *at = text; (at = strcasestr(at, name)); at++) {
        const char *end = at + strlen(name);
        if ((at == text || !is_name_part(at[-1])) && !is_name_part(*end) &&
            (!next || strchr(next, end[strspn(end, " \t")])))
            return true;
    }
    return false;
}

static bool has_waveform(const Line *line) {
    static const char *const WAVES[] = {"pulse", "pwl",  "sin", "sine",
                                        "exp",   "sffm", "am",  "trrandom"};
    SCRATCH_POOL scratch = {0};
    const char *rest = line->text;
    for (int k = 0; k < 3; k++) /* its name and nodes */
        line_take_word(&scratch, &rest);
    for (size_t k = 0; k < COUNT_OF(WAVES); k++)
        if (has_word(rest, WAVES[k], NULL))
            return true;
    return false;
}

/* A .param wins over a source of the same name, which as a rule takes its value from it. */
bool varied_find(const Deck *deck, Varied *varied, Error *error) {
    const Netlist *netlist = &deck->netlist;
    const Line *parameter = NULL;
    const Line *source = NULL;
    const Line *overriding = NULL;
    bool is_used = false;
    int depth = 0;
    for (const Line *line = netlist->lines; line < netlist->lines + netlist->count; line++) {
        depth += line_starts_with(line, ".subckt") - line_starts_with(line, ".ends");
        if (line->kind == CONTROL_LINE && (size_t)(line - netlist->lines) < deck->control.extent &&
            line_starts_with(line, "alterparam") && has_word(line->text, varied->name, "="))
            overriding = line;
        if (line->kind != CIRCUIT_LINE)
            continue;
        if (depth == 0 && line_starts_with(line, ".param .params") &&
            has_word(line->text, varied->name, "="))
            parameter = line;
        else if (depth == 0 && strchr("vViI", *line->text) && line_starts_with(line, varied->name))
            source = line;
        is_used |= has_word(line_arguments(line), varied->name, NULL) &&
                   !has_word(line->text, varied->name, "=");
    }
    varied->is_source = !parameter;
    if (parameter && overriding)
        return fail(error, "%s:%zu: sets %s, so --vary cannot", overriding->file->text.path,
                    overriding->first + 1, varied->name);
    if (parameter)
        return is_used || has_word(strchr(parameter->text, '='), varied->name, "})'*/+-,") ||
               fail(error, "%s:%zu: nothing uses %s, so --vary would change nothing",
                    parameter->file->text.path, parameter->first + 1, varied->name);
    if (!source)
        return fail(error, "%s: has no .param and no source \"%s\" at its top level, for --vary",
                    deck->original.netlist, varied->name);
    return !has_waveform(source) ||
           fail(error, "%s:%zu: %s has a waveform, so --vary cannot set it; vary a .param in it",
                source->file->text.path, source->first + 1, varied->name);
}

/* Of two definitions, ngspice takes the later. */
const char *variant_lines(Pool *pool, const Varied *varied, size_t count, const Variant *variant) {
    const char *lines =
        variant->seed > 0 ? pool_format(pool, ".option seed=%d\n", variant->seed) : "";
    for (size_t k = 0; lines && k < count; k++)
        if (!varied[k].is_source)
            lines =
                pool_format(pool, "%s.param %s=%.15g\n", lines, varied[k].name, variant->values[k]);
    return lines;
}

bool variant_apply(Session *session, const Varied *varied, size_t count, const Variant *variant,
                   Error *error) {
    for (size_t k = 0; k < count; k++)
        if (varied[k].is_source && !session_command(session, error, "alter %s dc = %.15g",
                                                    varied[k].name, variant->values[k]))
            return false;
    return isnan(variant->temperature) ||
           session_command(session, error, "option temp = %.15g", variant->temperature);
}

bool measure_line(Deck *deck, const char *name, const char **line, Error *error) {
    const Netlist *netlist = &deck->netlist;
    *line = NULL;
    for (const Line *own = netlist->lines; own < netlist->lines + netlist->count; own++) {
        if (own->kind == COMMENT_LINE || !line_starts_with(own, ".meas .measure meas") ||
            !line_starts_with(&(Line){.text = line_arguments(own)}, "tran") ||
            !line_starts_with(&(Line){.text = line_arguments(&(Line){.text = line_arguments(own)})},
                              name))
            continue;
        if (own->kind == CIRCUIT_LINE)
            *line = "";
        else if (!*line)
            *line = pool_format(&deck->pool, ".%s\n", own->text);
    }
    return pool_ok(&deck->pool, error) &&
           (*line || fail(error, "%s: has no line \".meas tran %s ...\", for --measure",
                          deck->original.netlist, name));
}
