#include "pcapng.h"

#include "entries.h"

#include <pcap/dlt.h>
#include <stdlib.h>
#include <string.h>

#define SECTION_HEADER 0x0a0d0d0a
#define INTERFACE_DESCRIPTION 1
#define OLD_PACKET 2
#define SIMPLE_PACKET 3
#define ENHANCED_PACKET 6
#define BYTE_ORDER_MAGIC 0x1a2b3c4d
#define OPTION_RESOLUTION 9
#define OPTION_OFFSET 14
/* The only link type that we read whose number in a file is not libpcap's. */
#define LINKTYPE_RAW 101

#define SHORTEST_BLOCK 12
#define LONGEST_BLOCK (16 << 20)
#define MAX_INTERFACES 65536

struct interface {
    int link_type;
    uint64_t ticks_per_second;
    int64_t offset_seconds;
};

struct pcapng {
    FILE *in;
    bool is_big_endian;
    uint32_t type; /* of the block that was read last */
    uint8_t *block;
    struct m6_span body;
    struct interface *interfaces; /* of this section */
    size_t interface_count;
};

static bool fail(char *problem, const char *text)
{
    snprintf(problem, CAPTURE_PROBLEM_SIZE, "%s", text);
    return false;
}

static uint64_t number_at(const struct pcapng *file, const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;

    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[file->is_big_endian ? i : size - 1 - i];
    return number;
}

static bool read_block(struct pcapng *file, char *problem)
{
    uint8_t start[SHORTEST_BLOCK];
    size_t got = fread(start, 1, sizeof start, file->in);

    if (got < sizeof start)
        return got > 0 && fail(problem, "the file ends inside a block");
    file->type = (uint32_t)number_at(file, start, 4);
    if (file->type == SECTION_HEADER) {
        file->is_big_endian = start[8] == BYTE_ORDER_MAGIC >> 24;
        file->interface_count = 0;
        if (number_at(file, start + 8, 4) != BYTE_ORDER_MAGIC)
            return fail(problem, "a section has no byte order");
    }

    size_t length = number_at(file, start + 4, 4);

    if (length < SHORTEST_BLOCK || length > LONGEST_BLOCK || length % 4 != 0)
        return fail(problem, "a block has an impossible length");
    free(file->block);
    file->block = allocate_or_exit(length);
    memcpy(file->block, start, sizeof start);
    if (fread(file->block + sizeof start, 1, length - sizeof start, file->in) <
        length - sizeof start)
        return fail(problem, "the file ends inside a block");
    file->body = (struct m6_span){file->block + 8, length - SHORTEST_BLOCK};
    return number_at(file, file->block + length - 4, 4) == length ||
           fail(problem, "a block's two lengths differ");
}

/* Returns 0 if it is too fine to count. */
static uint64_t ticks_of(uint8_t resolution)
{
    uint64_t base = resolution & 0x80 ? 2 : 10;
    uint64_t ticks = 1;

    for (int left = resolution & 0x7f; left > 0 && ticks > 0; left--)
        ticks = ticks <= UINT64_MAX / base ? ticks * base : 0;
    return ticks;
}

static bool add_interface(struct pcapng *file, char *problem)
{
    if (file->body.length < 8 || file->interface_count == MAX_INTERFACES)
        return fail(problem, "an interface cannot be read");

    int link_type = (int)number_at(file, file->body.bytes, 2);
    struct interface added = {link_type == LINKTYPE_RAW ? DLT_RAW : link_type, 1000000, 0};

    for (struct m6_span rest = m6_span_skip(file->body, 8); rest.length >= 4;) {
        uint64_t code = number_at(file, rest.bytes, 2);
        size_t length = number_at(file, rest.bytes + 2, 2);

        if (code == 0 || 4 + length > rest.length)
            break;
        if (code == OPTION_RESOLUTION && length == 1)
            added.ticks_per_second = ticks_of(rest.bytes[4]);
        if (code == OPTION_OFFSET && length == 8)
            added.offset_seconds = (int64_t)number_at(file, rest.bytes + 4, 8);
        rest = m6_span_skip(rest, 4 + (length + 3) / 4 * 4);
    }
    if (!file->interfaces)
        file->interfaces = allocate_or_exit(MAX_INTERFACES * sizeof added);
    file->interfaces[file->interface_count++] = added;
    return added.ticks_per_second > 0 || fail(problem, "an interface's clock is too fine");
}

/* A simple packet has no time, and keeps that of the frame before it. */
static bool take_packet(const struct pcapng *file, struct captured_frame *frame, char *problem)
{
    bool is_simple = file->type == SIMPLE_PACKET;
    size_t header = is_simple ? 4 : 20;
    const uint8_t *bytes = file->body.bytes;

    if (file->body.length < header)
        return fail(problem, "a packet's block is too short");

    size_t index = is_simple ? 0 : number_at(file, bytes, file->type == OLD_PACKET ? 2 : 4);
    size_t length = number_at(file, bytes + (is_simple ? 0 : 12), 4);
    size_t room = file->body.length - header;

    if (index >= file->interface_count || (length > room && !is_simple))
        return fail(problem, "a packet's interface or length is impossible");

    const struct interface *interface = &file->interfaces[index];

    frame->link_type = interface->link_type;
    frame->bytes = (struct m6_span){bytes + header, length < room ? length : room};
    if (!is_simple) {
        uint64_t ticks = number_at(file, bytes + 4, 4) << 32 | number_at(file, bytes + 8, 4);
        uint64_t per_second = interface->ticks_per_second;

        frame->seconds = (int64_t)(ticks / per_second + (uint64_t)interface->offset_seconds);
        frame->nanoseconds =
            (int64_t)((double)(ticks % per_second) * 1e9 / (double)per_second + 0.5);
    }
    return true;
}

struct pcapng *pcapng_open(FILE *in, char *problem)
{
    struct pcapng first = {.in = in};

    if (!read_block(&first, problem) || first.type != SECTION_HEADER) {
        fail(problem, "unknown file format");
        free(first.block);
        return NULL;
    }
    return memcpy(allocate_or_exit(sizeof first), &first, sizeof first);
}

bool pcapng_next(struct pcapng *file, struct captured_frame *frame, char *problem)
{
    while (read_block(file, problem)) {
        if (file->type == ENHANCED_PACKET || file->type == SIMPLE_PACKET ||
            file->type == OLD_PACKET)
            return take_packet(file, frame, problem);
        if (file->type == INTERFACE_DESCRIPTION && !add_interface(file, problem))
            return false;
    }
    return false;
}

void pcapng_close(struct pcapng *file)
{
    fclose(file->in);
    free(file->block);
    free(file->interfaces);
    free(file);
}
