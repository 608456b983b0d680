/* An analysis as a binary SPICE raw file, which waveform viewers read. */
#ifndef PHOTODMD_RAW_FILE_H
#define PHOTODMD_RAW_FILE_H

#include "circuit/ngspice/report.h"

void raw_file_write(FILE *stream, const char *title, const Analysis *analysis,
                    const Selection *selection);

#endif
