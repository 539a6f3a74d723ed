/* The libFuzzer target for the capture reader. */
#include "../../emu/inspect/reader.h"
#include "../../model/core/protocol.h"

/* Stands for a plugin without an inspector. The reader needs only its description. */
static const struct m6_message_kind messages[] = {{"hello", 1, "A message."}, {0}};
static const struct m6_protocol plain = {M6_PROTOCOL, .name = "plain", .port = 7000,
                                         .messages = messages, .headers = {253}};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static const struct m6_protocol *const plugins[] = {&plain, NULL};
    static FILE *nowhere;
    FILE *in = fmemopen((void *)bytes, length, "r");

    if (!nowhere)
        nowhere = fopen("/dev/null", "w");
    if (in)
        read_captures((FILE *[]){in, NULL}, plugins, nowhere, nowhere);
    return 0;
}
