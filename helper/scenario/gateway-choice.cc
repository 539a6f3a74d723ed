#include "gateway-choice.h"

namespace ns3::manet6
{

GatewayChoice::GatewayChoice(const World& world)
    : m_world(world)
{
    for (uint32_t gateway : world.GetGateways())
    {
        m_uplinks[world.GetUplinkAddress(gateway)] = gateway;
        m_known[world.GetAddress(gateway)].routedBy = gateway;
    }
}

void
GatewayChoice::NoteSender(const Ipv6Address& address, uint32_t gateway)
{
    m_known[address].sentThrough = gateway;
}

void
GatewayChoice::NoteRoute(const Ipv6Address& address, uint32_t gateway)
{
    std::optional<uint32_t>& routedBy = m_known[address].routedBy;
    if (!routedBy || m_world.GetAddress(*routedBy) != address)
    {
        routedBy = gateway;
    }
}

void
GatewayChoice::NoteNoRoute(const Ipv6Address& address, uint32_t gateway)
{
    Knowledge& known = m_known[address];
    const std::vector<uint32_t>& gateways = m_world.GetGateways();
    for (std::optional<uint32_t>* candidate : {&known.sentThrough, &known.routedBy})
    {
        if (*candidate == gateway)
        {
            candidate->reset();
        }
    }
    known.turn = std::find(gateways.begin(), gateways.end(), gateway) - gateways.begin() + 1;
}

void
GatewayChoice::NoteSearch(const Ipv6Address& address, uint32_t gateway)
{
    if (!m_known[address].sentThrough)
    {
        NoteNoRoute(address, gateway);
    }
}

void
GatewayChoice::NoteDeputy(const Ipv6Address& address, uint32_t gateway)
{
    if (auto owner = m_world.FindPrefixOwner(address))
    {
        auto deputy = m_deputies.emplace(*owner, gateway).first;
        deputy->second = m_world.GetLinks()->IsOn(deputy->second) ? deputy->second : gateway;
    }
}

std::optional<uint32_t>
GatewayChoice::FindOwner(const Ipv6Address& address) const
{
    auto uplink = m_uplinks.find(address);
    return uplink == m_uplinks.end() ? m_world.FindPrefixOwner(address) : uplink->second;
}

std::optional<uint32_t>
GatewayChoice::Choose(const Ipv6Address& address)
{
    const LinkMap& links = *m_world.GetLinks();
    if (auto owner = FindOwner(address))
    {
        auto deputy = m_deputies.find(*owner);
        bool isReplaced =
            deputy != m_deputies.end() && !links.IsOn(*owner) && !m_uplinks.count(address);
        return isReplaced ? deputy->second : *owner;
    }
    const Knowledge& known = m_known[address];
    for (std::optional<uint32_t> candidate : {known.sentThrough, known.routedBy})
    {
        if (candidate && links.IsOn(*candidate))
        {
            return candidate;
        }
    }
    const std::vector<uint32_t>& gateways = m_world.GetGateways();
    for (size_t i = 0; i < gateways.size(); i++)
    {
        if (uint32_t gateway = gateways[(known.turn + i) % gateways.size()]; links.IsOn(gateway))
        {
            return gateway;
        }
    }
    return std::nullopt;
}

} // namespace ns3::manet6
