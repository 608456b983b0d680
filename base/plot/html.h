/* A self-contained HTML page: no script, and nothing to fetch. */
#ifndef PHOTODMD_HTML_H
#define PHOTODMD_HTML_H

#include "base/plot/plot.h"

void html_begin(FILE *page, const char *title);
void html_end(FILE *page);

/* Escaped, so that it serves in XML and in attributes too. */
void html_text(FILE *page, const char *text);

/* An element whose content is the formatted text, escaped. */
void html_element(FILE *page, const char *tag, const char *format, ...) PRINTF_LIKE(3);

/* A row of a table: a heading cell and one of formatted text. */
void html_fact(FILE *page, const char *name, const char *format, ...) PRINTF_LIKE(3);

/* Starts a table, with a row of headings if there are any. */
void html_table_begin(FILE *page, const char *const *headings, size_t count);
void html_table_end(FILE *page);

bool html_figure(FILE *page, const Panel *panels, size_t count, size_t columns, const char *caption,
                 Error *error);

#endif
