// How laptops whose clocks differ come to start a turn together.
#ifndef MANET6_FIELD_COMMON_START_H
#define MANET6_FIELD_COMMON_START_H

#include "probe.h"

namespace ns3::manet6
{

/// A smaller difference may only be the time that a probe has taken.
constexpr double LEAST_POSTPONEMENT_S = 0.05;
/// A clock that is further behind is plainly wrong, and must not keep the others waiting.
constexpr double MOST_POSTPONEMENT_S = 60;

/**
 * A laptop that still waits joins one that has begun, and otherwise waits for the slowest clock.
 *
 * \param now the time in its own \p turn
 * \param period from the start of one turn to that of the next
 * \return by how many seconds it should postpone its turn; negative to start sooner
 */
inline double
FindPostponement(const Probe& heard, uint32_t turn, double now, double period)
{
    double behind = now - heard.time - (static_cast<double>(heard.turn) - turn) * period;
    if (heard.isRunning && heard.turn >= turn)
    {
        return behind;
    }
    return behind > LEAST_POSTPONEMENT_S && behind <= MOST_POSTPONEMENT_S ? behind : 0;
}

} // namespace ns3::manet6

#endif
