/* libFuzzer's entry to the capture reader. */
#include "../../emu/inspect/reader.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static FILE *nowhere;
    FILE *in = fmemopen((void *)bytes, length, "r");

    if (!nowhere)
        nowhere = fopen("/dev/null", "w");
    if (in)
        read_capture(in, nowhere, nowhere);
    return 0;
}
