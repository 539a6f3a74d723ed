// Internal. The probability that a frame crosses a log-distance link, fading included. ns-3's error
// model is slow, so each size and rate gets a table over the signal when it is first asked for.
#ifndef MANET6_ATTEMPT_SUCCESS_H
#define MANET6_ATTEMPT_SUCCESS_H

#include "../manet6-radio-helper.h"

#include <map>
#include <vector>

namespace ns3::manet6
{

class AttemptSuccess
{
  public:
    AttemptSuccess(const Manet6RadioHelper::Propagation& propagation, const WifiSettings& wifi)
        : m_propagation(propagation),
          m_wifi(wifi)
    {
    }

    /// As RadioTruth::attemptSuccess.
    double operator()(double metres, uint32_t bytes, bool isBroadcast);

  private:
    std::vector<double> Tabulate(bool isBroadcast, uint32_t bytes) const;

    Manet6RadioHelper::Propagation m_propagation;
    WifiSettings m_wifi;
    std::map<std::pair<bool, uint32_t>, std::vector<double>> m_tables; ///< by kind and size
};

} // namespace ns3::manet6

#endif
