/* The frames of one file in pcap or pcapng format. */
#ifndef M6_CAPTURE_H
#define M6_CAPTURE_H

#include "../../model/core/inspect_ip.h"

#include <stdio.h>

#define CAPTURE_PROBLEM_SIZE 256

struct captured_frame {
    int link_type; /* one of libpcap's DLT_ values */
    int64_t seconds;
    int64_t nanoseconds;
    struct m6_span bytes; /* valid until the next frame is read */
};

struct capture {
    struct pcap *pcap;     /* one of these two is NULL */
    struct pcapng *pcapng; /* libpcap refuses a file whose interfaces differ */
    struct captured_frame frame;
    char problem[CAPTURE_PROBLEM_SIZE]; /* empty if there is none */
};

/* Takes `in` over, also on failure. `frame.link_type` is then that of a pcap file, or else -1. */
bool capture_open(struct capture *capture, FILE *in);

/* Fills `frame`. Returns false at the end, and if there is a problem. */
bool capture_next(struct capture *capture);

void capture_close(struct capture *capture);

#endif
