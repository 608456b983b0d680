#include "circuit/ngspice/load.h"
#include "circuit/ngspice/report.h"
#include "cli/call/installation.h"
#include "cli/call/terminal.h"
#include "cli/commands.h"

#include <string.h>

/* Passes on what ngspice prints, less its banner. `context` is the stream for its results. */
static void echo(void *context, const char *line, bool warning) {
    if (strncmp(line, "**", 2) == 0 || strncmp(line, " Reference value", 16) == 0)
        return;
    terminal_clear();
    fprintf(warning ? stderr : context, "%s\n", line);
}

/* As in a batch run, the dot lines run unless a control block has run an analysis or quit. */
static bool simulate(Call *call, Session *session, Error *error) {
    Design design = {.netlist = call->operand, .run_controls = true};
    if (!plugin_locate(&call->pool, &design.plugin, error) || !load_design(session, &design, error))
        return false;
    if (session->analyses == 0 && !session->ended && !session_command(session, error, "run"))
        return fail_within(error, "%s: ", call->operand);
    if (session->analyses == 0 && !session->ended)
        return fail(error, "%s: has no analysis; add one, such as \".tran 1n 1u\"", call->operand);
    if (session->slips > 0)
        terminal_warn("ngspice went on after the errors above");
    return true;
}

static bool report(Call *call, Session *session, FILE *csv, FILE *plot, Error *error) {
    Analysis *result = &session->result;
    const Wanted *wanted = &session->wanted;
    const bool asked = csv || plot || wanted->kind || wanted->count > 0;
    if (result->points == 0)
        return !asked || fail(error, "%s: no %s analysis gave any results", call->operand,
                              wanted->kind ? wanted->kind : "single");
    size_t left_out = 0;
    Selection selection;
    if (!results_select(&call->pool, result, wanted->vectors, wanted->count, &selection, error) ||
        (plot && !results_plot(plot, result, &selection, &left_out, error)))
        return fail_within(error, "%s: ", call->operand);
    if (left_out > 0)
        terminal_warn("the plot has no room for %zu vectors; choose some with --show", left_out);
    if (csv)
        results_csv(csv, result, &selection);
    fprintf(call->summary, "\n%s: %zu points\n", result->name, result->points);
    return results_summary(call->summary, result, &selection, error);
}

static bool run(Call *call, Error *error) {
    FILE *csv = NULL;
    FILE *plot = NULL;
    const char **shown = NULL;
    Session session = {.listener = echo,
                       .progress = terminal_progress,
                       .scripted = true,
                       .wanted.kind = call_option(call, "analysis")};
    if (!call_list(call, "show", true, &shown, &session.wanted.count, error) ||
        !call_positive(call, "timeout", TIME, &session.timeout, error) ||
        !call_output(call, "csv", &csv, error) || !call_output(call, "plot", &plot, error))
        return false;
    session.wanted.vectors = shown;
    session.context = outputs_use_stdout(&call->outputs) ? stderr : stdout;
    outputs_watch_reads(&call->outputs);
    bool ok = simulate(call, &session, error) && report(call, &session, csv, plot, error);
    session_close(&session);
    return ok;
}

const Command RUN_COMMAND = {
    .name = "run",
    .operand = "NETLIST",
    .summary = "Run a netlist in ngspice, with the plugin loaded",
    .example = "photodmd run my_diode.cir --plot my_diode.svg",
    .options =
        (const Option[]){
            {"csv", "FILE", "write the results as a table", OPTIONAL},
            {"plot", "FILE.svg", "draw the results", OPTIONAL},
            {"show", "VECTORS", "only these, such as 'v(out),v(a,b),i(vdd)'", REPEATS},
            {"analysis", "KIND", "which to give, such as ac (default: the last sweep)", OPTIONAL},
            {"timeout", "TIME", "give up after this long (default: never)", OPTIONAL},
            {0},
        },
    .run = run,
};
