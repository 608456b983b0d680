/* Trains the cards of a plan: one for each device file, or for each size of one with a geometry. */
#ifndef PHOTODMD_CARDS_H
#define PHOTODMD_CARDS_H

#include "circuit/design/plan.h"

/* Gives each junction its card. Fails if there is no junction at all. */
bool cards_train(Pool *pool, Plan *plan, Progress *progress, Error *error);

#endif
