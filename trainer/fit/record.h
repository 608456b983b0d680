/* An instrument's record of a pulse, which also holds darkness, noise and perhaps an offset. */
#ifndef PHOTODMD_RECORD_H
#define PHOTODMD_RECORD_H

#include "trainer/base/curve.h"

/* The mean level before the pulse, whichever way that points. NAN with too few samples there. */
double record_baseline(const Curve *record);

/* Whether that level is flat, clear of the noise, and adds noticeably to the integral. */
bool record_is_offset(const Curve *record);

/* The part of an upright record that holds its pulse and all but a trace of its dose. */
Curve record_trim(const Curve *record);

/* Averages neighbouring samples, in place, until at most `most` are left. */
void record_coarsen(Curve *record, size_t most);

#endif
