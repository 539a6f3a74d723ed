#include "measured-links.h"

#include "lossy-link.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::manet6
{

TypeId
MeasuredLinks::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::manet6::MeasuredLinks").SetParent<Object>().SetGroupName("Manet6");
    return tid;
}

void
MeasuredLinks::Install(LinkMap& links, const std::vector<Row>& rows, const Time& period)
{
    auto measured = CreateObject<MeasuredLinks>();
    measured->m_period = period;
    for (const Row& row : rows)
    {
        measured->m_rows[{row.sender, row.receiver}][row.isUnicast].push_back(row);
    }
    std::vector<LinkMap::Link> pairs;
    for (auto& [ends, kinds] : measured->m_rows)
    {
        pairs.push_back({ends.first, ends.second, 0});
        for (std::vector<Row>& ofKind : kinds)
        {
            std::sort(ofKind.begin(), ofKind.end(), [](const Row& a, const Row& b) {
                return a.start < b.start;
            });
        }
    }
    links.SetTopology(pairs);
    links.AggregateObject(measured);
}

const MeasuredLinks::Row*
MeasuredLinks::Find(uint32_t sender, uint32_t receiver, bool isUnicast) const
{
    auto link = m_rows.find({sender, receiver});
    if (link == m_rows.end())
    {
        return nullptr;
    }
    // A period includes its end, so that a run as long as the file ends with the last links.
    int64_t now = Simulator::Now().GetTimeStep();
    int64_t period = m_period.GetTimeStep();
    Time at = TimeStep(now > 0 && now % period == 0 ? period - 1 : now % period);
    const std::vector<Row>& rows = link->second[isUnicast];
    auto row = std::partition_point(rows.begin(), rows.end(), [&](const Row& each) {
        return each.stop <= at;
    });
    return row != rows.end() && row->start <= at ? &*row : nullptr;
}

double
MeasuredLinks::GetBroadcastShare(uint32_t sender, uint32_t receiver) const
{
    const Row* row = Find(sender, receiver, false);
    return row ? row->share : 0;
}

std::optional<double>
MeasuredLinks::GetUnicastAttempt(uint32_t sender, uint32_t receiver) const
{
    const Row* row = Find(sender, receiver, true);
    if (!row)
    {
        return std::nullopt;
    }
    // Rounding must not make a link of exactly nine in ten unusable.
    double attempt = 1 - std::pow(1 - row->share, 1.0 / UNICAST_ATTEMPTS);
    return row->share >= USABLE_DELIVERY ? std::max(attempt, LeastUsableShare()) : attempt;
}

std::optional<double>
MeasuredLinks::GetSignal(uint32_t sender, uint32_t receiver) const
{
    for (bool isUnicast : {false, true})
    {
        if (const Row* row = Find(sender, receiver, isUnicast); row && row->signalDbm)
        {
            return row->signalDbm;
        }
    }
    return std::nullopt;
}

} // namespace ns3::manet6
