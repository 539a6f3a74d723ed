/* From a capture in pcap or pcapng form to what it holds, as JSON. */
#ifndef M6_READER_H
#define M6_READER_H

#include <stdio.h>

/* Closes `in`, and returns an exit status. */
int read_capture(FILE *in, FILE *out, FILE *errors);

#endif
