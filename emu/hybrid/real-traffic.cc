#include "real-traffic.h"

#include "../../helper/recorder/figures.h"
#include "../../helper/recorder/node-probe.h"
#include "../../model/ip/frame-view.h"
#include "../device/frame-digest.h"

#include "ns3/node-list.h"

namespace ns3::manet6
{

namespace
{

/// A scan of addresses or ports must not fill the memory or the results.
constexpr size_t MOST_REAL_HOSTS = 1000;
constexpr size_t MOST_REAL_FLOWS = 1000;
constexpr size_t MOST_DEPARTED = 10000;

uint64_t
DigestOf(const m6_ip_parts& parts)
{
    return manet6::DigestOf({parts.source, sizeof parts.source}) +
           2 * manet6::DigestOf({parts.dest, sizeof parts.dest}) +
           3 * manet6::DigestOf(parts.upper);
}

bool
IsEchoRequest(uint8_t protocol, const Packet& payload)
{
    uint8_t type = 0;
    payload.CopyData(&type, 1);
    return (protocol == PROTOCOL_ICMPV4 && type == 8) ||
           (protocol == PROTOCOL_ICMPV6 && type == 128);
}

} // namespace

RealTraffic::RealTraffic(const Json& plan, const World& world)
    : m_plan(plan),
      m_world(world),
      m_tables(NodeList::GetNode(0)->GetObject<NodeProbe>()->GetTables())
{
    for (uint32_t node = 0; node < plan.at("tracks").size(); node++)
    {
        m_finder.Add(FindTable(ProtocolAt(plan, node)));
    }
    for (const Json& address : plan.at("real_hosts"))
    {
        m_hosts.push_back(ParseAddress(address));
    }
    for (const Json& bridge : plan.at("scenario").at("bridges"))
    {
        m_bridges.push_back(bridge.at("node"));
    }
    m_tables.ledger.countRealHops = [this](uint32_t from, uint32_t to) {
        return CountHops(from, to);
    };
    m_tables.findRealHost =
        [this](const Ipv6Address& address, uint8_t protocol, const Packet& payload) {
            auto known = std::find(m_hosts.begin(), m_hosts.end(), address);
            // A scenario's ping to a real host is recorded by its flow.
            return known == m_hosts.end() || IsEchoRequest(protocol, payload)
                       ? std::nullopt
                       : std::optional<uint32_t>(FIRST_REAL_HOST + (known - m_hosts.begin()));
        };
}

std::vector<uint32_t>
RealTraffic::ListPlaces(uint32_t host) const
{
    auto bridge = m_bridgeOf.find(host);
    return !IsRealHost(host)            ? std::vector{host}
           : bridge != m_bridgeOf.end() ? std::vector{bridge->second}
                                        : m_bridges;
}

std::optional<uint32_t>
RealTraffic::CountHops(uint32_t from, uint32_t to) const
{
    std::optional<uint32_t> fewest;
    for (uint32_t start : ListPlaces(from))
    {
        for (uint32_t end : ListPlaces(to))
        {
            auto hops = m_tables.links->GetShortestHops(start, end);
            fewest = hops && (!fewest || hops < fewest) ? hops : fewest;
        }
    }
    return fewest;
}

std::optional<m6_ip_parts>
RealTraffic::FindTransport(const Packet& packet)
{
    m_bytes.resize(packet.GetSize());
    packet.CopyData(m_bytes.data(), m_bytes.size());
    auto found = m_finder.Find({m_bytes.data(), m_bytes.size()});
    if (!found || !IsRoutable(Ipv6Address::Deserialize(found->parts.dest)) ||
        !IsRoutable(Ipv6Address::Deserialize(found->parts.source)))
    {
        return std::nullopt;
    }
    const m6_ip_parts& parts = found->parts;
    bool isService =
        parts.protocol == PROTOCOL_UDP &&
        m6_protocol_listens_at(FindTable(ProtocolAt(m_plan, 0)), m6_u16_at(parts.upper.bytes + 2));
    bool isCutTcp = parts.protocol == PROTOCOL_TCP && !m6_border_is_safe_tcp(parts.upper);
    return isService || isCutTcp ? std::nullopt : std::optional(parts);
}

std::optional<uint32_t>
RealTraffic::FindSimulated(const Ipv6Address& address) const
{
    return m_world.IsIpv4() ? m_tables.directory.Find(Unmapped(address))
                            : m_tables.directory.Find(address);
}

std::optional<uint32_t>
RealTraffic::ObtainHost(const Ipv6Address& address)
{
    if (auto node = FindSimulated(address))
    {
        return node;
    }
    size_t index = std::find(m_hosts.begin(), m_hosts.end(), address) - m_hosts.begin();
    if (index == m_hosts.size() && index < m_plan.at("real_hosts").size() + MOST_REAL_HOSTS)
    {
        m_hosts.push_back(address);
    }
    m_isFull |= index == m_hosts.size();
    return index < m_hosts.size() ? std::optional<uint32_t>(FIRST_REAL_HOST + index) : std::nullopt;
}

void
RealTraffic::NoteEntry(const Packet& packet, uint32_t bridge)
{
    auto parts = FindTransport(packet);
    if (!parts)
    {
        return;
    }
    Ledger& ledger = m_tables.ledger;
    // A new packet with the same data has not yet used up as much of its hop limit.
    if (auto left = m_departed.find(DigestOf(*parts));
        left != m_departed.end() && parts->hop_limit < left->second.hopLimit)
    {
        Ledger::Mark(packet, ledger.Arrive(left->second.copy, bridge));
        return;
    }
    auto from = ObtainHost(Ipv6Address::Deserialize(parts->source));
    auto to = ObtainHost(Ipv6Address::Deserialize(parts->dest));
    if (!from || !to || from == to || !IsRealHost(*from))
    {
        return;
    }
    m_bridgeOf[*from] = bridge;
    auto payload = Create<Packet>(parts->upper.bytes, parts->upper.length);
    Datagram datagram{*from, *to, parts->protocol, *payload};
    if (m_tables.flows.CountKnown() >= m_plan.at("flows").size() + MOST_REAL_FLOWS &&
        m_tables.flows.WouldStartFlow(datagram))
    {
        m_isFull = true;
    }
    else if (Ledger::Id sent = m_tables.flows.OnSend(datagram); sent != Ledger::NONE)
    {
        Ledger::Mark(packet, ledger.LaunchFor(*from, sent, bridge));
    }
}

void
RealTraffic::NoteExit(const Packet& packet, uint32_t bridge, bool wasSent)
{
    Ledger& ledger = m_tables.ledger;
    Ledger::Id copy = Ledger::CopyOf(packet);
    auto parts =
        copy == Ledger::NONE || m_tables.floods.Has(copy) ? std::nullopt : FindTransport(packet);
    if (!parts)
    {
        return;
    }
    if (!wasSent)
    {
        ledger.Drop(copy, {Outcome::QUEUE, Detail::FULL});
        return;
    }
    if (m_departed.size() == MOST_DEPARTED)
    {
        m_departed.erase(m_departed.begin());
    }
    m_departed[DigestOf(*parts)] = {copy, parts->hop_limit};
    // This holds unless it comes back, or is for a real host and so has arrived.
    ledger.Drop(copy, {Outcome::OTHER, Detail::UNLOGGED});
    auto to = ObtainHost(Ipv6Address::Deserialize(parts->dest));
    if (to && IsRealHost(*to))
    {
        uint32_t from = ledger.GetOrigin(copy);
        Ledger::Id sent = ledger.Get(copy).packet;
        // The shortest path was that to any bridge, or to the one that this host was behind.
        m_bridgeOf[*to] = bridge;
        ledger.CorrectShortestHops(sent, CountHops(from, *to));
        auto payload = Create<Packet>(parts->upper.bytes, parts->upper.length);
        m_tables.flows.OnDeliver({from, *to, parts->protocol, *payload}, copy);
    }
}

Json
RealTraffic::NameHost(uint32_t host) const
{
    return IsRealHost(host)                   ? Json(ToText(m_hosts.at(host - FIRST_REAL_HOST)))
           : m_tables.links->IsInternet(host) ? Json("internet")
                                              : Json(host);
}

void
RealTraffic::AddTo(Findings& findings) const
{
    struct Seen
    {
        Time first{Time::Max()};
        Time last;
        uint32_t largest{0};
        uint64_t bytes{0};
    };

    std::vector<FlowRecord>& flows = findings.results.flows;
    std::vector<Seen> seen(flows.size());
    for (const PacketRecord& packet : findings.results.packets)
    {
        Seen& flow = seen.at(packet.flow);
        flow = {Min(flow.first, packet.sent),
                Max(flow.last, packet.received.value_or(packet.sent)),
                std::max(flow.largest, packet.bytes),
                flow.bytes + (packet.received ? packet.bytes : 0)};
    }
    for (size_t i = 0; i < flows.size(); i++)
    {
        FlowRecord& flow = flows[i];
        flow.outside = IsRealHost(flow.to) ? NameHost(flow.to).get<std::string>() : flow.outside;
        flow.outsideSource = IsRealHost(flow.from) ? NameHost(flow.from).get<std::string>() : "";
        if (i >= m_plan.at("flows").size())
        {
            findings.bytesDelivered.push_back(seen[i].bytes);
            findings.unplannedFlows.push_back(
                {{"from", NameHost(flow.from)},
                 {"to", NameHost(flow.to)},
                 {"kind",
                  flow.kind == FlowKind::TCP   ? "tcp"
                  : flow.kind == FlowKind::UDP ? "udp"
                                               : "ping"},
                 {"size", seen[i].largest},
                 {"pattern", "unknown"},
                 {"start", ToSeconds(Min(seen[i].first, seen[i].last))},
                 {"stop", ToSeconds(seen[i].last)}});
        }
    }
    if (m_isFull)
    {
        findings.gaps.push_back("real traffic beyond " + std::to_string(MOST_REAL_FLOWS) +
                                " flows or hosts was not recorded");
    }
}

} // namespace ns3::manet6
