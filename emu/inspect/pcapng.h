/*
 * Reads the format of "PCAP Now Generic (pcapng) Capture File Format", with any number of sections
 * and interfaces. `problem` has CAPTURE_PROBLEM_SIZE bytes.
 */
#ifndef M6_PCAPNG_H
#define M6_PCAPNG_H

#include "capture.h"

#define PCAPNG_FIRST_BYTE 0x0a

/* NULL on failure. Otherwise `pcapng_close` closes `in`. */
struct pcapng *pcapng_open(FILE *in, char *problem);

/* Returns false at the end, and if it has written a problem. */
bool pcapng_next(struct pcapng *file, struct captured_frame *frame, char *problem);

void pcapng_close(struct pcapng *file);

#endif
