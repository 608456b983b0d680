/* Tells two kinds of zero area apart, which the flat listing shows alike.
 *
 * An extractor books a shared diffusion once, and states ad=0 on the other transistors. A design
 * kit's wrapper has ad=0 as its default, for an area that nobody gave. */
#ifndef PHOTODMD_STATED_ZERO_H
#define PHOTODMD_STATED_ZERO_H

#include "circuit/design/elements.h"

/* Marks the second kind, by following each zero up the lines that pass it down. */
bool stated_zero_resolve(const Netlist *netlist, Inventory *inventory, Error *error);

#endif
