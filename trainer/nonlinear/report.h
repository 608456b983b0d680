/* A nonlinear model as a card, as a summary, and as a page for a design review. */
#ifndef PHOTODMD_NONLINEAR_REPORT_H
#define PHOTODMD_NONLINEAR_REPORT_H

#include "trainer/nonlinear/train.h"

void nonlinear_card_write(FILE *stream, const Device *device, const NonlinearModel *model,
                          const char *name);

void nonlinear_summarise(FILE *stream, const Device *device, const NonlinearModel *model);

/* Whether the card's range is less than the device asks for. */
bool nonlinear_falls_short(const Device *device, const NonlinearModel *model);

/* `path` is that of the device file, as it is to be shown. */
bool nonlinear_review_write(FILE *page, const Device *device, const NonlinearModel *model,
                            const char *path, Error *error);

#endif
