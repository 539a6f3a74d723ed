#include "reader.h"

#include "../system/dissect.h"
#include "../system/fault.h"
#include "capture.h"
#include "report.h"

#include <inttypes.h>
#include <net/ethernet.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>

#define LINK_TYPES_SIZE 400

/* One file, with the frame that it would give next. */
struct source {
    struct capture capture;
    bool has_frame;
    uint64_t frames;
    uint64_t unknown_frames; /* of a link type that we do not read */
    int unknown_type;
};

typedef bool dissector(struct m6_span frame, struct m6_link_payload *payload);

static bool dissect_raw_ip(struct m6_span frame, struct m6_link_payload *payload)
{
    *payload = (struct m6_link_payload){
        frame, frame.length > 0 && frame.bytes[0] >> 4 == 4 ? ETHERTYPE_IP : ETHERTYPE_IPV6, false};
    return true;
}

static dissector *dissector_for(int link_type)
{
    switch (link_type) {
    case DLT_EN10MB:
        return m6_dissect_ethernet;
    case DLT_IEEE802_11:
        return m6_dissect_wifi;
    case DLT_IEEE802_11_RADIO:
        return m6_dissect_radiotap;
    case DLT_LINUX_SLL:
        return m6_dissect_cooked;
    case DLT_LINUX_SLL2:
        return m6_dissect_cooked2;
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
        return dissect_raw_ip;
    default:
        return NULL;
    }
}

static void add_frame(const struct captured_frame *captured, double time, struct analysis *analysis)
{
    struct m6_link_payload payload;
    struct m6_frame frame = {.time = time};

    if (!dissector_for(captured->link_type)(captured->bytes, &payload))
        return;
    analysis->ipv4_frames += payload.ethertype == ETHERTYPE_IP;
    if (!m6_dissect_typed_ip(&payload, &frame.ip))
        return;
    frame.is_retry = payload.is_retry;
    frame.is_broadcast = frame.ip.dest[frame.ip.is_ipv4 ? 15 : 0] == 0xff;
    analysis_add(analysis, &frame);
}

static double seconds_between(const struct captured_frame *from, const struct captured_frame *to)
{
    return (double)to->seconds - (double)from->seconds +
           (double)(to->nanoseconds - from->nanoseconds) / 1e9;
}

/* NULL when all have ended. */
static struct source *find_earliest(struct source *sources, size_t count)
{
    struct source *earliest = NULL;

    for (struct source *at = sources; at < sources + count; at++) {
        if (at->has_frame &&
            (!earliest || seconds_between(&earliest->capture.frame, &at->capture.frame) < 0))
            earliest = at;
    }
    return earliest;
}

static void note_link_type(int link_type, int *last, char *list)
{
    if (link_type == *last || !dissector_for(link_type))
        return;

    const char *name = pcap_datalink_val_to_description(link_type);
    size_t used = strlen(list);
    char entry[LINK_TYPES_SIZE];
    char whole[LINK_TYPES_SIZE + 4];

    *last = link_type;
    snprintf(entry, sizeof entry, ", %s, ", name);
    snprintf(whole, sizeof whole, ", %s, ", list);
    if (!strstr(whole, entry))
        snprintf(list + used, LINK_TYPES_SIZE - used, "%s%s", used ? ", " : "", name);
}

static void read_frames(struct source *sources, size_t count, struct analysis *analysis,
                        char *link_types)
{
    struct captured_frame first = {0};
    int last_type = -1;

    for (size_t i = 0; i < count; i++) {
        note_link_type(sources[i].capture.frame.link_type, &last_type, link_types);
        sources[i].has_frame = capture_next(&sources[i].capture);
    }
    for (struct source *at; (at = find_earliest(sources, count));) {
        const struct captured_frame *frame = &at->capture.frame;

        if (analysis->frames++ == 0)
            first = *frame;

        double time = seconds_between(&first, frame);

        at->frames++;
        if (time > analysis->duration)
            analysis->duration = time;
        note_link_type(frame->link_type, &last_type, link_types);
        if (dissector_for(frame->link_type)) {
            add_frame(frame, time, analysis);
        } else {
            at->unknown_frames++;
            at->unknown_type = frame->link_type;
        }
        at->has_frame = capture_next(&at->capture);
    }
}

/* Says what could not be read. Returns false if that is all of the file. */
static bool judge(const struct source *source, size_t index, FILE *errors)
{
    const struct capture *capture = &source->capture;
    int type = source->unknown_frames ? source->unknown_type : capture->frame.link_type;
    bool is_readable = source->frames > source->unknown_frames;

    if (!is_readable && type >= 0 && !dissector_for(type)) {
        fprintf(errors,
                "%zu: its frames are %s, not Ethernet, 802.11, radiotap, Linux cooked or raw IP\n",
                index, pcap_datalink_val_to_description_or_dlt(type));
        return false;
    }
    if (!is_readable && capture->problem[0]) {
        fprintf(errors, "%zu: its first frame cannot be read: %s\n", index, capture->problem);
        return false;
    }
    if (source->unknown_frames)
        fprintf(errors, "%zu: %" PRIu64 " frames are of a kind that is not read, such as %s\n",
                index, source->unknown_frames, pcap_datalink_val_to_description_or_dlt(type));
    if (capture->problem[0])
        fprintf(errors, "%zu: read only as far as frame %" PRIu64 ": %s\n", index, source->frames,
                capture->problem);
    return true;
}

static bool inspect(struct source *sources, size_t count, const struct m6_protocol *const *plugins,
                    FILE *out, FILE *errors)
{
    struct analysis analysis;
    char link_types[LINK_TYPES_SIZE] = "";
    bool is_readable = true;

    analysis_start(&analysis, plugins);
    read_frames(sources, count, &analysis, link_types);
    analysis.link_type = link_types[0] ? link_types : "no interface";
    analysis.is_complete = true;
    for (size_t i = 0; is_readable && i < count; i++) {
        is_readable = judge(&sources[i], i, errors);
        analysis.is_complete &= !sources[i].capture.problem[0];
    }
    if (is_readable)
        print_report(&analysis, out);
    analysis_stop(&analysis);
    return is_readable;
}

int read_captures(FILE *const *files, const struct m6_protocol *const *plugins, FILE *out,
                  FILE *errors)
{
    size_t count = 0;
    bool is_readable = true;

    while (files[count])
        count++;

    struct source *sources = allocate_or_exit((count + 1) * sizeof *sources);

    for (size_t i = 0; i < count; i++) {
        sources[i] = (struct source){0};
        if (!capture_open(&sources[i].capture, files[i]) && is_readable) {
            fprintf(errors, "%zu: not a capture in pcap or pcapng format: %s\n", i,
                    sources[i].capture.problem);
            is_readable = false;
        }
    }
    is_readable = is_readable && inspect(sources, count, plugins, out, errors);
    for (size_t i = 0; i < count; i++)
        capture_close(&sources[i].capture);
    free(sources);
    return is_readable ? 0 : M6_BAD_INPUT;
}
