#include "network.h"

#include "../../helper/oracle-helper.h"
#include "track-mobility.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/manet6-routing-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/string.h"

#include <sstream>

namespace ns3::manet6
{

namespace
{

constexpr uint32_t RADIO_INTERFACE = 1;

/// fd00::1 for node 0.
Ipv6Address
Ipv6Of(uint32_t node)
{
    uint8_t bytes[16] = {0xfd};
    Ipv4Address(node + 1).Serialize(bytes + 12);
    return {bytes};
}

/// 10.0.0.1 for node 0.
Ipv4Address
Ipv4Of(uint32_t node)
{
    return Ipv4Address(Ipv4Address("10.0.0.1").Get() + node);
}

void
AddIpv6Address(const Ptr<Node>& node)
{
    node->GetObject<Ipv6>()->AddAddress(RADIO_INTERFACE, {Ipv6Of(node->GetId()), Ipv6Prefix(64)});
}

Manet6RadioHelper
MakeRadio(const Json& radio)
{
    auto helper = radio.at("model") == "disk"    ? Manet6RadioHelper::Disk(radio.at("range"))
                  : radio.at("model") == "ideal" ? Manet6RadioHelper::Ideal(radio.at("range"))
                                                 : Manet6RadioHelper::LogDistance({
                                                       radio.at("exponent"),
                                                       radio.at("reference_loss"),
                                                       radio.at("tx_power"),
                                                       radio.at("fading"),
                                                   });
    helper.SetRates(radio.at("data_rate"), radio.at("broadcast_rate"));
    return helper;
}

} // namespace

Network::Network(const Json& plan)
    : m_radio(MakeRadio(plan.at("radio")))
{
    for (const Json& track : plan.at("tracks"))
    {
        std::vector<Waypoint> points;
        for (const Json& point : track)
        {
            points.emplace_back(TimeOf(point.at(0)), Vector(point.at(1), point.at(2), 0));
        }
        m_nodes.Create(1);
        m_nodes.Get(m_nodes.GetN() - 1)->AggregateObject(CreateObject<TrackMobility>(points));
    }
    m_devices = m_radio.Install(m_nodes);
    int64_t stream = m_radio.AssignStreams(0);

    const Json& protocol = plan.at("protocol");
    if (protocol.at("name") == "ns3-aodv")
    {
        InstallPeer<AodvHelper, aodv::RoutingProtocol>(stream);
    }
    else if (protocol.at("name") == "ns3-olsr")
    {
        InstallPeer<OlsrHelper, olsr::RoutingProtocol>(stream);
    }
    else if (protocol.at("name") == "ns3-dsdv")
    {
        InstallPeer<DsdvHelper, dsdv::RoutingProtocol>(stream);
    }
    else
    {
        InstallOurs(protocol, stream);
    }

    for (const Json& event : plan.at("events"))
    {
        Simulator::Schedule(TimeOf(event.at("at")), [this, event] { Apply(event); });
    }
}

void
Network::InstallOurs(const Json& protocol, int64_t stream)
{
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    if (protocol.at("name") == "oracle")
    {
        stack.SetRoutingHelper(OracleHelper(GetLinks()));
    }
    else
    {
        Manet6RoutingHelper routing(protocol.at("type").get<std::string>());
        for (const auto& [name, value] : protocol.at("parameters").items())
        {
            routing.Set(name,
                        StringValue(value.is_string() ? value.get<std::string>() : value.dump()));
        }
        stack.SetRoutingHelper(routing);
    }
    stack.Install(m_nodes);
    Ipv6AddressHelper().AssignWithoutAddress(m_devices);
    std::for_each(m_nodes.Begin(), m_nodes.End(), AddIpv6Address);
    stream += stack.AssignStreams(m_nodes, stream);
    Manet6RoutingHelper::AssignStreams(m_nodes, stream);
    m_isIpv6 = true;
}

template <typename Helper, typename Protocol>
void
Network::InstallPeer(int64_t stream)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(Helper());
    stack.Install(m_nodes);
    Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(m_devices);
    stream += stack.AssignStreams(m_nodes, stream);
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        stream += (*node)->GetObject<Protocol>()->AssignStreams(stream);
    }
}

void
Network::Apply(const Json& event)
{
    if (event.contains("cut"))
    {
        GetLinks()->Cut(event["cut"].at(0), event["cut"].at(1));
    }
    else if (event.contains("mute"))
    {
        GetLinks()->Mute(event["mute"].at(0), event["mute"].at(1));
    }
    else if (event.contains("restore"))
    {
        GetLinks()->Restore(event["restore"].at(0), event["restore"].at(1));
    }
    else if (event.contains("stop"))
    {
        SetPower(event["stop"], false);
    }
    else
    {
        // Starting a node that runs is a reboot too.
        SetPower(event.at("start"), false);
        SetPower(event.at("start"), true);
    }
}

void
Network::SetPower(uint32_t id, bool on)
{
    GetLinks()->SetPower(id, on);
    // ns-3's protocols do not all recover from an interface going down, so they lose only the
    // radio.
    if (!m_isIpv6)
    {
        return;
    }
    Ptr<Node> node = m_nodes.Get(id);
    if (on)
    {
        node->GetObject<Router>()->Reboot();
        node->GetObject<Ipv6>()->SetUp(RADIO_INTERFACE);
        AddIpv6Address(node);
    }
    else
    {
        node->GetObject<Ipv6>()->SetDown(RADIO_INTERFACE);
    }
}

std::string
Network::GetAddressText(uint32_t node) const
{
    std::ostringstream text;
    m_isIpv6 ? text << Ipv6Of(node) : text << Ipv4Of(node);
    return text.str();
}

Address
Network::GetSocketAddress(uint32_t node, uint16_t port) const
{
    return m_isIpv6 ? Address(Inet6SocketAddress(Ipv6Of(node), port))
                    : Address(InetSocketAddress(Ipv4Of(node), port));
}

} // namespace ns3::manet6
