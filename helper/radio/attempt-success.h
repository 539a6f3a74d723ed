// Internal. The probability that a frame crosses a log-distance link, fading included. ns-3's error
// model is slow, so each size and rate gets a table over the signal when it is first asked for.
#ifndef MANET6_ATTEMPT_SUCCESS_H
#define MANET6_ATTEMPT_SUCCESS_H

#include "ns3/manet6-wifi-settings.h"

#include <cstdint>
#include <map>
#include <vector>

namespace ns3::manet6
{

class AttemptSuccess
{
  public:
    /// \param fading Nakagami's m, or 0 for none
    AttemptSuccess(double fading, const WifiSettings& wifi);

    /// As RadioTruth::attemptSuccess.
    double operator()(double signalDbm, uint32_t bytes, bool isBroadcast);

  private:
    std::vector<double> Tabulate(bool isBroadcast, uint32_t bytes) const;

    double m_fading;
    double m_gain; ///< of the antennas, in dB
    WifiSettings m_wifi;
    std::map<std::pair<bool, uint32_t>, std::vector<double>> m_tables; ///< by kind and size
};

} // namespace ns3::manet6

#endif
