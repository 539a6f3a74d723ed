/* Reads captures in pcap or pcapng format, and prints the report that report.h describes. */
#ifndef M6_READER_H
#define M6_READER_H

#include <stdio.h>

struct m6_protocol;

/*
 * Analyses the files' frames together, in the order of their times. NULL ends both lists. Closes
 * the files, and returns an exit status. A line about a file starts with its index and a colon.
 */
int read_captures(FILE *const *files, const struct m6_protocol *const *plugins, FILE *out,
                  FILE *errors);

#endif
