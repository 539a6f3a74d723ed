// What a router on a testbed or in a field run tells the program that started it, one datagram
// each.
#ifndef MANET6_REPORT_H
#define MANET6_REPORT_H

#include "../../model/core/protocol.h"

#include <chrono>
#include <csignal>
#include <cstdint>

namespace ns3::manet6
{

/// A router whose settings have "hold" is READY once it is set up, and then waits for this signal.
constexpr int START_SIGNAL = SIGUSR1;
constexpr size_t LONGEST_REPORTED_FRAME = 1 << 16;

/// Otherwise it would end a router that does not wait for it yet. \return the set of that signal
inline sigset_t
BlockStartSignal()
{
    sigset_t start;
    sigemptyset(&start);
    sigaddset(&start, START_SIGNAL);
    sigprocmask(SIG_BLOCK, &start, nullptr);
    return start;
}

struct Report
{
    enum Kind : uint8_t
    {
        READY, ///< `name` is its virtual interface
        IDLE,  ///< answers the CardReport::QUESTION whose number is `value`
        FROM_HOST,
        TO_HOST,
        DROPPED,    ///< for `cause`
        QUEUE_FULL, ///< this kind and the next: the queue in front of its card has dropped it
        QUEUE_EXPIRED,
        HELD,     ///< a packet that it still holds when it stops
        FRAME_IN, ///< this kind and the next two only with "reports_frames"; the frame follows
        FRAME_OUT,
        FRAME_UNSENT, ///< the card's queue was full
        ROUTE,        ///< a gateway has a new route, to the address in `headers`
        ADDRESS,      ///< its new address is in `headers`, and may be all zeros
        FACT,         ///< when it stops: `name`, and its value as JSON in `headers`
        COUNTER,      ///< when it stops: `name` and `value`
        MAX_LAG       ///< when it stops: `value` in nanoseconds
    };

    uint32_t node{0};
    Kind kind{READY};
    m6_drop_cause cause{};
    std::chrono::steady_clock::time_point at{std::chrono::steady_clock::now()};
    char name[64]{};
    uint64_t value{0};      ///< of a packet, its whole length
    uint8_t headers[320]{}; ///< of a packet, its first bytes
};

} // namespace ns3::manet6

#endif
