// Internal. Times one node's searches for routes.
#ifndef MANET6_SEARCH_WATCH_H
#define MANET6_SEARCH_WATCH_H

#include "../../model/support/core-api.h"

#include "ns3/manet6-results.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::manet6
{

class SearchWatch
{
  public:
    /// It replaces an open search, which a reboot has ended without a report.
    void Start(const Ipv6Address& target, const Time& at = Simulator::Now())
    {
        m_starts[target] = at;
    }

    void End(const Ipv6Address& target, bool hasRoute)
    {
        auto search = m_starts.extract(target);
        if (search && hasRoute)
        {
            m_found.push_back({search.mapped(), Simulator::Now() - search.mapped()});
        }
    }

    /// Takes any event of a manet6 router.
    void OnRouterEvent(m6_event event, const m6_addr& subject)
    {
        if (event == M6_EVENT_DISCOVERY_STARTED)
        {
            Start(FromCore(subject));
        }
        else if (event == M6_EVENT_DISCOVERY_SUCCEEDED || event == M6_EVENT_DISCOVERY_FAILED)
        {
            End(FromCore(subject), event == M6_EVENT_DISCOVERY_SUCCEEDED);
        }
    }

    void AddTo(Results& results) const
    {
        std::vector<DiscoveryRecord>& all = results.discoveries;
        auto added = all.insert(all.end(), m_found.begin(), m_found.end());
        std::inplace_merge(all.begin(), added, all.end(), [](const auto& a, const auto& b) {
            return a.start + a.duration < b.start + b.duration;
        });
    }

  private:
    std::vector<DiscoveryRecord> m_found;
    std::map<Ipv6Address, Time> m_starts;
};

} // namespace ns3::manet6

#endif
