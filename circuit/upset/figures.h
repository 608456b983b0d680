/* The thresholds and waveforms of a study, as plots. */
#ifndef PHOTODMD_UPSET_FIGURES_H
#define PHOTODMD_UPSET_FIGURES_H

#include "base/plot/plot.h"
#include "circuit/upset/findings.h"

typedef enum { BY_WIDTH, BY_START, BY_TEMPERATURE } Abscissa;

/* The lowest threshold at each value of the abscissa. The caller checks the pool. */
Panel thresholds_panel(Pool *pool, const Study *study, Abscissa abscissa);

/* The culprit just below and above the threshold. The search must have its run with no dose. */
Panel waveforms_panel(Pool *pool, const Study *study, const Search *search);

/* The threshold against width, and the waveforms of the worst cases. */
bool study_plot(FILE *stream, const Study *study, Error *error);

#endif
