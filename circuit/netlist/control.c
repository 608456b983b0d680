#include "circuit/netlist/control.h"

#include <string.h>

#define ALTERATIONS "alter altermod alterparam"
#define SETTINGS ALTERATIONS " option options set setcs unset pre_set setseed optran"
#define RELOADS "reset mc_source"
#define OPENERS "if while dowhile repeat foreach"
#define LOOPS "while dowhile repeat foreach"
#define BOOKKEEPING "let unlet define compose strcmp else end break continue label goto"

enum { MOST_NAMED = 24 };

/* A backquote runs a program, and < or > opens a file, except in a condition. Threads change no
 * result, and would take the cores from the searches that run side by side. */
static bool is_kept(const Line *line) {
    if (line->kind != CONTROL_LINE || strchr(line->text, '`') ||
        strcasestr(line->text, "num_threads"))
        return false;
    return line_starts_with(line, OPENERS) ||
           (line_starts_with(line, SETTINGS " " RELOADS " " BOOKKEEPING) &&
            !strpbrk(line->text, "<>"));
}

static const Line *first_command(const Netlist *netlist, const char *names) {
    for (const Line *line = netlist->lines; line < netlist->lines + netlist->count; line++)
        if (line->kind == CONTROL_LINE && line_starts_with(line, names))
            return line;
    return NULL;
}

static const Line *end_of_settings(const Netlist *netlist, const Control *control) {
    return control->first_analysis ? control->first_analysis : netlist->lines + netlist->count;
}

/* ngspice would hold a line that starts with "option" back for the next circuit. */
static void write_command(FILE *script, const Line *line) {
    if (line_starts_with(line, "alter altermod"))
        fprintf(script, "echo " ALTERATION_MARK "%s\n", line->text);
    if (line_starts_with(line, RELOADS))
        fputs("echo " ALTERATION_MARK "reset\n", script);
    if (line_starts_with(line, "option options"))
        fprintf(script, "photodmd_option %s\n", line_arguments(line));
    else
        fprintf(script, "%s\n", line->text + (line_starts_with(line, "pre_set") ? 4 : 0));
}

/* The first analysis may stand inside loops, so the script jumps out of them there. Returns
 * whether an alterparam is still waiting for a reset. */
static bool write_settings(FILE *script, const Netlist *netlist, const Line *end, int pass) {
    int depth = 0;
    bool waiting = false;
    fputs("if 1\n", script);
    for (const Line *line = netlist->lines; line < end; line++) {
        if (!is_kept(line) || (depth == 0 && line_starts_with(line, "end")))
            continue;
        depth += line_starts_with(line, OPENERS) - line_starts_with(line, "end");
        waiting =
            line_starts_with(line, "alterparam") || (waiting && !line_starts_with(line, RELOADS));
        write_command(script, line);
    }
    if (end < netlist->lines + netlist->count)
        fprintf(script, "goto photodmd_analysis%d\n", pass);
    for (; depth > 0; depth--)
        fputs("end\n", script);
    fprintf(script, "label photodmd_analysis%d\nend\n", pass);
    return waiting;
}

/* A reset brings an alterparam into force and undoes the other settings, so they are made again. */
static void write_script(FILE *script, const Netlist *netlist, const Control *control) {
    const Line *end = end_of_settings(netlist, control);
    fputs("*ng_script\n.control\nalias photodmd_option option\n", script);
    if (write_settings(script, netlist, end, 1)) {
        fputs("reset\n", script);
        write_settings(script, netlist, end, 2);
    }
    if (control->tran && !strpbrk(control->tran->text, "`<>\"") &&
        (control->tran == control->first_analysis || !strchr(control->tran->text, '&')))
        fprintf(script, "set " TRAN_VARIABLE " = \"tran %s\"\n", line_arguments(control->tran));
    fputs(".endc\n", script);
}

bool control_read(Pool *pool, const Netlist *netlist, Control *control, Error *error) {
    *control = (Control){first_command(netlist, ANALYSIS_COMMANDS), first_command(netlist, "tran")};
    bool needed = control->tran != NULL;
    for (const Line *line = netlist->lines; line < end_of_settings(netlist, control); line++)
        needed |= is_kept(line) && line_starts_with(line, SETTINGS);
    if (!needed)
        return true;
    PoolStream script;
    if (!pool_stream_open(&script, error))
        return false;
    write_script(script.stream, netlist, control);
    return pool_stream_close(pool, &script, &control->script, error);
}

static void name_line(FILE *stream, const char *heading, size_t *count, const Line *line,
                      const char *remark) {
    if (*count == 0)
        fputs(heading, stream);
    if (++*count <= MOST_NAMED)
        fprintf(stream, "  %s:%zu: %.100s%s\n", line->file->text.path, line->first + 1, line->text,
                remark);
}

static void end_list(FILE *stream, size_t count) {
    if (count > MOST_NAMED)
        fprintf(stream, "  and %zu more\n", count - MOST_NAMED);
}

/* Whether the block that a line opens is still open at `end`. */
static bool is_open_at(const Line *line, const Line *end) {
    int depth = 1;
    while (depth > 0 && ++line < end)
        if (line->kind == CONTROL_LINE)
            depth += line_starts_with(line, OPENERS) - line_starts_with(line, "end");
    return depth > 0;
}

void control_write_notes(FILE *stream, const Netlist *netlist, const Control *control,
                         bool uses_tran) {
    static const char SKIPPED[] = "Skipped in the control block:\n";
    const Line *end = end_of_settings(netlist, control);
    size_t count = 0;
    for (const Line *line = netlist->lines; line < netlist->lines + netlist->count; line++)
        if ((line < end && is_kept(line) && line_starts_with(line, SETTINGS)) ||
            (uses_tran && line == control->tran))
            name_line(stream, "In force from the control block:\n", &count, line, "");
    end_list(stream, count);

    count = 0;
    for (const Line *line = netlist->lines; line < netlist->lines + netlist->count; line++) {
        if (line->kind != CONTROL_LINE || line_starts_with(line, "pre_osdi end else") ||
            (uses_tran && line == control->tran) || strcasestr(line->text, "num_threads=1"))
            continue;
        if (line >= end || !is_kept(line))
            name_line(stream, SKIPPED, &count, line, "");
        else if (line_starts_with(line, LOOPS) && is_open_at(line, end))
            name_line(stream, SKIPPED, &count, line, " (all but its first pass)");
    }
    end_list(stream, count);
}

const Line *control_later_change(const Netlist *netlist, const Control *control) {
    for (const Line *line = end_of_settings(netlist, control);
         line < netlist->lines + netlist->count; line++)
        if (line->kind == CONTROL_LINE && line_starts_with(line, ALTERATIONS))
            return line;
    return NULL;
}
