#include "recorder/figures.h"

namespace ns3::manet6
{

namespace
{

std::string
NameNode(const Results& results, uint32_t node)
{
    return node == results.internet ? "internet" : std::to_string(node);
}

/// The columns flow, seq, from and to, each with its comma.
void
WriteIdentity(std::ostream& out, const Results& results, const PacketRecord& packet)
{
    const FlowRecord& flow = results.flows.at(packet.flow);
    out << packet.flow << ',' << packet.seq << ','
        << (flow.outsideSource.empty() ? NameNode(results, flow.from) : flow.outsideSource) << ','
        << (flow.outside.empty() ? NameNode(results, packet.receiver.value_or(flow.to))
                                 : flow.outside)
        << ',';
}

} // namespace

void
Results::WriteLosses(std::ostream& out) const
{
    out << "flow,seq,from,to,lost_s,node,cause,detail\n";
    for (const PacketRecord& packet : packets)
    {
        if (!packet.received)
        {
            WriteIdentity(out, *this, packet);
            out << (packet.lostAt
                        ? FormatSeconds(packet.lost) + ',' + NameNode(*this, *packet.lostAt)
                        : ",")
                << ',' << packet.outcome << ',' << packet.detail << '\n';
        }
    }
}

void
Results::WriteCsv(std::ostream& out) const
{
    out << "flow,seq,from,to,sent_s,received_s,outcome,hops,shortest_hops,path\n";
    for (const PacketRecord& packet : packets)
    {
        WriteIdentity(out, *this, packet);
        out << FormatSeconds(packet.sent) << ','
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
