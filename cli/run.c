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
    const bool ran =
        session->analyses > 0 || session->ended || session_command(session, error, "run");
    if (session->analyses == 0 &&
        (ran || strstr(error->message, ":\n  run simulation not started")))
        return fail(error, "%s: has no analysis; add one, such as \".tran 1n 1u\"", call->operand);
    if (!ran)
        return fail_within(error, "%s: ", call->operand);
    return session->result.points > 0 ||
           fail(error, "%s: no %s analysis gave any results", call->operand,
                session->analysis ? session->analysis : "single");
}

static bool report(Call *call, const Analysis *result, FILE *csv, FILE *plot, Error *error) {
    const char **names = NULL;
    size_t count = 0;
    size_t left_out = 0;
    Selection selection;
    if (!call_list(call, "show", true, &names, &count, error) ||
        !results_select(&call->pool, result, names, count, &selection, error) ||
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
    Session session = {
        .listener = echo, .progress = terminal_progress, .analysis = call_option(call, "analysis")};
    if (!call_positive(call, "timeout", TIME, &session.timeout, error) ||
        !call_output(call, "csv", &csv, error) || !call_output(call, "plot", &plot, error))
        return false;
    session.context = outputs_use_stdout(&call->outputs) ? stderr : stdout;
    outputs_watch_reads(&call->outputs);
    bool ok = simulate(call, &session, error) && report(call, &session.result, csv, plot, error);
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
            {"show", "VECTORS", "only these, such as 'v(out),i(vdd)'", REPEATS},
            {"analysis", "KIND", "which to give, such as ac (default: the last sweep)", OPTIONAL},
            {"timeout", "TIME", "give up after this long (default: never)", OPTIONAL},
            {0},
        },
    .run = run,
};
