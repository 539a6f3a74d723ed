/*
 * The file in which a network namespace's one router notes how it found its NICs, before it
 * changes them. Its lock says that a router is alive, and its age when one last was.
 */
#ifndef M6_JOURNAL_H
#define M6_JOURNAL_H

#include "claim.h"

#include <sys/un.h>

#define M6_MAX_CLAIMS 15

struct m6_journal {
    int fd;
    char path[sizeof((struct sockaddr_un *)0)->sun_path];
    char socket_path[sizeof((struct sockaddr_un *)0)->sun_path];
    char share_path[sizeof((struct sockaddr_un *)0)->sun_path];
    /* A router ran here so recently that neighbours may still rely on it. */
    bool follows_a_run;
};

/* Locks it, and first undoes whatever a router that was killed has left. */
bool m6_journal_open(struct m6_journal *journal, struct m6_fault *fault);

bool m6_journal_add(const struct m6_journal *journal, const struct m6_claim *claim,
                    struct m6_fault *fault);

/* Undoes every claim in it and says on standard error what it could not. Returns their number. */
int m6_journal_undo(const struct m6_journal *journal);

/* Notes that the router is alive now. */
void m6_journal_touch(const struct m6_journal *journal);

#endif
