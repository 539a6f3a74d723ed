/*
 * File sharing, on a router whose protocol has it: `m6_tree` keeps a distributed hash table, and
 * `m6_orion` floods. Every such router relays for others. doc/sharing.md describes both.
 */
#ifndef M6_SHARING_H
#define M6_SHARING_H

#include "router.h"

#define M6_MAX_NAME 255
#define M6_MAX_KEYWORDS 8
#define M6_MAX_OBJECT_SIZE (UINT32_C(256) << 20)
#define M6_MAX_RESULTS 256
#define M6_DIGEST_SIZE 32

struct m6_object {
    char name[M6_MAX_NAME + 1]; /* never with a control byte of ASCII or a slash, nor "." or ".." */
    uint32_t size;
    uint8_t digest[M6_DIGEST_SIZE]; /* SHA-256 of the content */
};

enum m6_share_outcome {
    M6_SHARE_OK,
    M6_SHARE_NOT_FOUND,
    M6_SHARE_NO_ANSWER, /* the node that would know could not be reached */
    M6_SHARE_PARTIAL,   /* a search has found something, and there is more */
    M6_SHARE_BROKEN,    /* the content stopped coming */
    M6_SHARE_CORRUPT,   /* it does not have the digest */
    M6_SHARE_CANCELLED, /* by the host, or by a reboot */
    M6_SHARE_INVALID,   /* a name, keyword or size is beyond its limits */
    M6_SHARE_NO_ROOM,
    M6_SHARE_UNSUPPORTED /* the protocol shares no files, or the router has no m6_share_host */
};

/* As with `struct m6_host`, none of these may call a function that takes the time. */
struct m6_share_host {
    void *context;
    /* Copies a part of a published object. Returns false if it cannot. */
    bool (*read)(void *context, const struct m6_object *object, uint32_t offset, uint8_t *bytes,
                 size_t count);
    /* Once for each object that a search finds. */
    void (*found)(void *context, uint64_t tag, const struct m6_object *object);
    /* A retrieval's next bytes. They are not to be trusted until it ends with M6_SHARE_OK. */
    void (*write)(void *context, uint64_t tag, const uint8_t *bytes, size_t count);
    /* Exactly once for each search or retrieval that has started. */
    void (*end)(void *context, uint64_t tag, enum m6_share_outcome outcome);
};

/* "ok", "not_found" and so on. */
const char *m6_share_outcome_name(enum m6_share_outcome outcome);

void m6_share_digest(const uint8_t *bytes, size_t count, uint8_t digest[M6_DIGEST_SIZE]);

/* Needed once, before the functions below. */
void m6_share_set_host(struct m6_router *router, const struct m6_share_host *host);

/*
 * Offers an object until it is withdrawn or the router reboots, in place of any of that name. It is
 * found by its name, by the first M6_MAX_KEYWORDS words in that, and by as many `keywords`.
 */
enum m6_share_outcome m6_share_publish(struct m6_router *router, const struct m6_object *object,
                                       const char *const *keywords, size_t count, m6_time now);
enum m6_share_outcome m6_share_withdraw(struct m6_router *router, const char *name, m6_time now);

/* Whether the published object of this name can by now be found by all its words. */
bool m6_share_is_announced(const struct m6_router *router, const char *name);

/*
 * These two have started if they return M6_SHARE_OK, and report under `tag`. With `is_name` only
 * whole names match. ASCII's letters match in either case.
 */
enum m6_share_outcome m6_share_search(struct m6_router *router, const char *text, bool is_name,
                                      uint64_t tag, m6_time now);
enum m6_share_outcome m6_share_retrieve(struct m6_router *router, const struct m6_object *object,
                                        uint64_t tag, m6_time now);
void m6_share_cancel(struct m6_router *router, uint64_t tag, m6_time now);

#endif
