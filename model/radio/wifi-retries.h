// Internal. 802.11's short and long retry counts, for each neighbour.
//
// ns-3 compares the wrong count after a missed CTS, none after a missed block ack, and does not
// reset its counts on a block ack. So these counts take the place of its own.
#ifndef MANET6_WIFI_RETRIES_H
#define MANET6_WIFI_RETRIES_H

#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-remote-station-manager.h"

#include <map>
#include <optional>

namespace ns3::manet6
{

/// The attempts at a frame: 7, or 4 after a CTS, unless ns-3's defaults were changed.
uint32_t RetryLimit(bool followsCts);

class WifiRetries
{
  public:
    /// Turns the limits of \p manager off.
    explicit WifiRetries(WifiRemoteStationManager& manager);

    /// For each frame that the device sends, except answers.
    void OnAttempt(const WifiMacHeader& header);
    /// \param reason a WifiTxTimer::Reason
    void OnMiss(const Mac48Address& neighbor, uint8_t reason);
    /// A frame for the neighbour was acknowledged or given up.
    void Reset(const Mac48Address& neighbor);

    bool AreExhausted(const Mac48Address& neighbor) const;
    /// The sum of both counts.
    uint32_t Count(const Mac48Address& neighbor) const;

  private:
    struct Counts
    {
        uint32_t shortRetries{0};
        uint32_t longRetries{0};
    };

    Counts m_limits;
    /// Minstrel has its own limit, so that a frame reaches the end of its chain of rates.
    bool m_managerLimitsData;
    std::map<Mac48Address, Counts> m_counts;
    bool m_awaitsCts{false};
    bool m_followsCts{false}; ///< of the latest attempt
};

} // namespace ns3::manet6

#endif
