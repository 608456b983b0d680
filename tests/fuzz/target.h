/* The entry point that libFuzzer calls. */
#ifndef PHOTODMD_TARGET_H
#define PHOTODMD_TARGET_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
