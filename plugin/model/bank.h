/* Many junctions of one card and one dose, in one instance. They differ only in area and bias. */
#ifndef PHOTODMD_BANK_H
#define PHOTODMD_BANK_H

enum { BANK_SLOTS = 32 };

#define BANK_TYPE "photodmd_bank"

#endif
