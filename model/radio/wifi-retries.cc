#include "wifi-retries.h"

#include "../support/attribute-default.h"
#include "lossy-link.h"

#include "ns3/uinteger.h"
#include "ns3/wifi-tx-timer.h"

#include <limits>
#include <utility>

namespace ns3::manet6
{

// A manager does not show its limits, but has taken them from its attributes' defaults.
uint32_t
RetryLimit(bool followsCts)
{
    constexpr uint32_t LONG_RETRY_LIMIT = 4;
    uint32_t limit =
        DefaultOf<UintegerValue, uint32_t>(WifiRemoteStationManager::GetTypeId(),
                                           followsCts ? "MaxSlrc" : "MaxSsrc",
                                           followsCts ? LONG_RETRY_LIMIT : UNICAST_ATTEMPTS);
    return std::max(limit, 1U);
}

WifiRetries::WifiRetries(WifiRemoteStationManager& manager)
    : m_limits{RetryLimit(false), RetryLimit(true)},
      m_managerLimitsData(manager.GetInstanceTypeId().GetName().find("Minstrel") !=
                          std::string::npos)
{
    manager.SetMaxSsrc(std::numeric_limits<uint32_t>::max());
    manager.SetMaxSlrc(std::numeric_limits<uint32_t>::max());
}

void
WifiRetries::OnAttempt(const WifiMacHeader& header)
{
    m_followsCts = std::exchange(m_awaitsCts, header.IsRts()) && !header.IsRts();
    if (m_followsCts)
    {
        m_counts[header.GetAddr1()].shortRetries = 0;
    }
}

void
WifiRetries::OnMiss(const Mac48Address& neighbor, uint8_t reason)
{
    m_awaitsCts = false;
    if (reason != WifiTxTimer::WAIT_NORMAL_ACK || !m_managerLimitsData)
    {
        Counts& counts = m_counts[neighbor];
        (m_followsCts ? counts.longRetries : counts.shortRetries)++;
    }
}

void
WifiRetries::Reset(const Mac48Address& neighbor)
{
    m_counts.erase(neighbor);
}

bool
WifiRetries::AreExhausted(const Mac48Address& neighbor) const
{
    auto found = m_counts.find(neighbor);
    return found != m_counts.end() && (found->second.shortRetries >= m_limits.shortRetries ||
                                       found->second.longRetries >= m_limits.longRetries);
}

uint32_t
WifiRetries::Count(const Mac48Address& neighbor) const
{
    auto found = m_counts.find(neighbor);
    return found == m_counts.end() ? 0 : found->second.shortRetries + found->second.longRetries;
}

} // namespace ns3::manet6
