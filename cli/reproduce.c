#include "trainer/paper/reproduce.h"
#include "cli/call/terminal.h"
#include "cli/commands.h"

static bool run(Call *call, Error *error) {
    const char *folder = call_option(call, "output");
    const char *csv_path = pool_format(&call->pool, "%s/summary.csv", folder);
    const char *page_path = pool_format(&call->pool, "%s/index.html", folder);
    FILE *csv = NULL;
    FILE *page = NULL;
    if (!pool_ok(&call->pool, error) || !folder_make(folder, error) ||
        !outputs_open(&call->outputs, csv_path, &csv, error) ||
        !outputs_open(&call->outputs, page_path, &page, error) ||
        !paper_reproduce(csv, page, call->summary, terminal_progress, error))
        return false;
    fprintf(call->summary, "The figures are in %s, and all errors in %s.\n", page_path, csv_path);
    return true;
}

const Command REPRODUCE_COMMAND = {
    .name = "reproduce",
    .summary = "Run the experiments of the paper that the method comes from",
    .example = "photodmd reproduce -o paper",
    .options =
        (const Option[]){{"output", "DIR", "the folder for summary.csv and index.html", REQUIRED},
                         {0}},
    .run = run,
};
