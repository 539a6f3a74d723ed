#include "manet6-results.h"

namespace ns3::manet6
{

namespace
{

/// Exact to the nanosecond, whatever the stream's precision.
std::string
FormatSeconds(const Time& time)
{
    constexpr int64_t SECOND = 1000000000;
    std::string fraction = std::to_string(SECOND + time.GetNanoSeconds() % SECOND);
    return std::to_string(time.GetNanoSeconds() / SECOND) + "." + fraction.substr(1);
}

} // namespace

void
Results::WriteCsv(std::ostream& out) const
{
    auto name = [this](uint32_t node) {
        return node == internet ? "internet" : std::to_string(node);
    };
    out << "flow,seq,from,to,sent_s,received_s,outcome,hops,shortest_hops,path\n";
    for (const PacketRecord& packet : packets)
    {
        const FlowRecord& flow = flows.at(packet.flow);
        out << packet.flow << ',' << packet.seq << ',' << name(flow.from) << ','
            << (flow.outside.empty() ? name(packet.receiver.value_or(flow.to)) : flow.outside)
            << ',' << FormatSeconds(packet.sent) << ','
            << (packet.received ? FormatSeconds(*packet.received) : "") << ',' << packet.outcome
            << ','
            << (packet.received && !packet.path.empty() ? std::to_string(packet.GetHops()) : "")
            << ',' << (packet.shortestHops ? std::to_string(*packet.shortestHops) : "") << ',';
        for (size_t i = 0; i < packet.path.size(); i++)
        {
            out << (i > 0 ? " " : "") << packet.path[i];
        }
        out << '\n';
    }
}

} // namespace ns3::manet6
