/* Any bytes as a table. */
#include "tests/fuzz/target.h"
#include "tests/fuzz/trace.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    check_trace(&(Bytes){"fuzz.bin", (const char *)data, size});
    return 0;
}
