#include "print.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

void tally_count(struct tally *tally, const char *name)
{
    size_t at = 0;

    while (at < TALLY_MAX_NAMES - 1 && tally->names[at] && strcmp(tally->names[at], name) != 0)
        at++;
    tally->names[at] = name;
    tally->counts[at]++;
}

void tally_print(const struct tally *tally, FILE *out)
{
    fputs("{", out);
    for (size_t i = 0; i < TALLY_MAX_NAMES && tally->names[i]; i++)
        fprintf(out, "%s\"%s\":%llu", i > 0 ? "," : "", tally->names[i], tally->counts[i]);
    fputs("}", out);
}

void *must_have(void *memory)
{
    if (!memory) {
        fputs("manet6: out of memory\n", stderr);
        exit(1);
    }
    return memory;
}

void print_address(FILE *out, const char *before, const void *address)
{
    char text[INET6_ADDRSTRLEN];
    struct m6_addr addr = addr_at(address);

    fprintf(out, "%s\"%s\"", before,
            m6_addr_is_ipv4(&addr) ? inet_ntop(AF_INET, addr.bytes + M6_IPV4_AT, text, sizeof text)
                                   : inet_ntop(AF_INET6, address, text, sizeof text));
}

bool is_datagram_of(const struct m6_ip_parts *packet, uint16_t port)
{
    struct m6_span udp = packet->upper;

    return packet->protocol == IPPROTO_UDP && !packet->is_fragment && udp.length >= 4 &&
           (m6_u16_at(udp.bytes) == port || m6_u16_at(udp.bytes + 2) == port);
}

const char *datagram_fault(const struct m6_ip_parts *packet)
{
    struct m6_span udp = packet->upper;

    if (packet->is_cut)
        return "truncated";
    return udp.length < M6_UDP_HEADER || m6_u16_at(udp.bytes + 4) != udp.length ? "malformed"
                                                                                : NULL;
}
