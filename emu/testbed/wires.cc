#include "wires.h"

#include "../../model/support/core-api.h"
#include "../device/real-time.h"

namespace ns3::manet6
{

namespace
{

constexpr int MTU = 1500;

} // namespace

Wires::Wires(const World& world, const Namespaces& namespaces, Routers& routers, Witness& witness)
    : m_world(world),
      m_routers(routers),
      m_witness(witness),
      m_choice(world),
      m_internet(world.GetLinks()->GetNodes().GetN())
{
    auto open = [&](uint32_t node, const Ipv6Address& address) {
        // A laptop keeps its own default route.
        bool isHost = namespaces.IsHost(node);
        m6_tun_plan plan{UPLINK_INTERFACE,
                         {},
                         128,
                         MTU,
                         isHost ? 0U : 1U,
                         false,
                         routers.GetDaemon() != nullptr};
        address.Serialize(plan.address);
        m6_tun tun{};
        namespaces.Within(node, [&] { Must(m6_tun_open, &tun, &plan); });
        m_ends[node] = Descriptor(tun.fd);
        Require(!isHost || m6_address_add_host_route(static_cast<int>(if_nametoindex(tun.name)),
                                                     ToCore(world.GetInternetAddress()).bytes),
                "add a route through",
                UPLINK_INTERFACE);
    };
    for (uint32_t gateway : world.GetGateways())
    {
        if (namespaces.Has(gateway))
        {
            open(gateway, world.GetUplinkAddress(gateway));
        }
    }
    if (!m_ends.empty())
    {
        open(m_internet, world.GetInternetAddress());
    }
    routers.onReport.emplace_back([this](const Report& report) { OnReport(report); });
}

Inputs
Wires::GetInputs()
{
    Inputs inputs;
    for (const auto& [node, fd] : m_ends)
    {
        inputs.emplace_back(fd, [this, end = node] { Serve(end); });
    }
    return inputs;
}

void
Wires::OnReport(const Report& report)
{
    constexpr size_t DESTINATION_AT = 24;
    if (report.kind == Report::ROUTE)
    {
        m_choice.NoteRoute(Ipv6Address::Deserialize(report.headers), report.node);
    }
    else if (report.kind == Report::DROPPED && m_world.IsGateway(report.node) &&
             report.cause == M6_DROP_NO_ROUTE)
    {
        m_choice.NoteNoRoute(Ipv6Address::Deserialize(report.headers + DESTINATION_AT),
                             report.node);
    }
}

std::optional<uint32_t>
Wires::Route(uint32_t end, const Ipv6Address& destination)
{
    if (end != m_internet && !m_choice.FindOwner(destination))
    {
        return m_internet;
    }
    std::optional<uint32_t> chosen = m_choice.Choose(destination);
    if (!chosen || m_ends.count(*chosen) > 0)
    {
        return chosen;
    }
    return end == m_internet ? std::optional(m_ends.begin()->first) : std::nullopt;
}

// Our router reports what it takes from the uplink and gives to it. A daemon's kernel does not.
void
Wires::TellForKernel(Report::Kind kind, uint32_t gateway, m6_span packet) const
{
    if (m_routers.GetDaemon())
    {
        m_witness.NoteReport({gateway, kind}, packet);
    }
}

void
Wires::Serve(uint32_t end)
{
    uint8_t bytes[MTU];
    const LinkMap& links = *m_world.GetLinks();
    for (int i = 0; i < READS_AT_ONCE; i++)
    {
        ssize_t length = read(m_ends[end], bytes, sizeof bytes);
        m6_ip_parts parts{};
        if (length < 0 || !m6_dissect_ip({bytes, static_cast<size_t>(length)}, &parts))
        {
            return;
        }
        Ipv6Address destination = Ipv6Address::Deserialize(parts.dest);
        m_routers.ReadReports();
        m6_span packet{bytes, static_cast<size_t>(length)};
        std::optional<uint32_t> to = Route(end, destination);
        if (!IsRoutable(destination) || !to || !links.IsOn(end) || !links.IsOn(*to))
        {
            continue;
        }
        if (to == m_internet)
        {
            m_choice.NoteSender(Ipv6Address::Deserialize(parts.source), end);
            if (destination == m_world.GetInternetAddress())
            {
                TellForKernel(Report::TO_HOST, end, packet);
            }
        }
        else if (end != m_internet)
        {
            m_witness.NoteWire(packet, end, *to);
        }
        else
        {
            TellForKernel(Report::FROM_HOST, *to, packet);
        }
        Require(write(m_ends[*to], bytes, length) == length, "pass a packet to", UPLINK_INTERFACE);
        if (onInput)
        {
            onInput(*to);
        }
    }
}

} // namespace ns3::manet6
