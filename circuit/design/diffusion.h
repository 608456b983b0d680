/* The drain and source areas that a BSIM model derives where an instance gives none. */
#ifndef PHOTODMD_DIFFUSION_H
#define PHOTODMD_DIFFUSION_H

#include "circuit/design/elements.h"

/* The whole width of a transistor's gate, in m. NAN if an OSDI device does not give one. */
double diffusion_width(const Inventory *inventory, const Element *element);

/* In m2, or 0 if the model derives none. */
double diffusion_derived_area(const Inventory *inventory, const Element *element, bool drain);

/* What the model multiplies a given area by. */
double diffusion_shrink(const Element *element);

#endif
