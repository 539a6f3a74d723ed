#include "attempt-success.h"

#include "frame-success.h"

#include <algorithm>
#include <cmath>

namespace ns3::manet6
{

namespace
{

// The mean signals of a table, behind the antenna. Fading matters far to both sides of the
// sensitivity.
constexpr double WEAKEST_DBM = -125;
constexpr double STEP_DB = 0.25;
constexpr size_t STEPS = 400;
constexpr uint32_t SIZE_STEP = 32;

/// The probability that Nakagami fading leaves at least \p gain of the mean power.
double
ProbabilityOfGain(double m, double gain)
{
    // The power has a gamma distribution, and this is the series of its distribution function.
    double x = m * gain;
    if (x > m + 10 * std::sqrt(m) + 30)
    {
        return 0;
    }
    double term = std::exp(m * std::log(x) - x - std::lgamma(m + 1));
    double below = term;
    for (int n = 1; term > 1e-12 * below; n++)
    {
        term *= x / (m + n);
        below += term;
    }
    return std::max(1 - below, 0.0);
}

} // namespace

AttemptSuccess::AttemptSuccess(double fading, const WifiSettings& wifi)
    : m_fading(fading),
      m_gain(AntennaGain()),
      m_wifi(wifi)
{
}

std::vector<double>
AttemptSuccess::Tabulate(bool isBroadcast, uint32_t bytes) const
{
    std::vector<double> steady(STEPS, 1);
    for (size_t i = 0; i < STEPS && (i == 0 || steady[i - 1] < 1); i++)
    {
        steady[i] = FrameSuccess(m_wifi,
                                 WEAKEST_DBM - m_gain + STEP_DB * static_cast<double>(i),
                                 bytes,
                                 isBroadcast);
    }
    if (m_fading == 0)
    {
        return steady;
    }
    // Each step of the steady table counts as often as the faded signal reaches it.
    std::vector<double> faded(STEPS, 0);
    for (size_t i = 1; i < STEPS; i++)
    {
        double rise = steady[i] - steady[i - 1];
        for (size_t mean = 0; rise != 0 && mean < STEPS; mean++)
        {
            double decibels = STEP_DB * (static_cast<double>(i) - 0.5 - static_cast<double>(mean));
            faded[mean] += rise * ProbabilityOfGain(m_fading, std::pow(10, decibels / 10));
        }
    }
    return faded;
}

double
AttemptSuccess::operator()(double signalDbm, uint32_t bytes, bool isBroadcast)
{
    std::pair key(isBroadcast, (bytes + SIZE_STEP / 2) / SIZE_STEP * SIZE_STEP);
    auto [slot, isNew] = m_tables.try_emplace(key);
    if (isNew)
    {
        slot->second = Tabulate(key.first, key.second);
    }
    double at = std::clamp((signalDbm + m_gain - WEAKEST_DBM) / STEP_DB, 0.0, STEPS - 1.5);
    auto below = static_cast<size_t>(at);
    double weak = slot->second[below];
    double share = at - static_cast<double>(below);
    return std::clamp(weak + share * (slot->second[below + 1] - weak), 0.0, 1.0);
}

} // namespace ns3::manet6
