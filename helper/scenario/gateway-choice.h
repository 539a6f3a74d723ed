// How the internet picks the gateway for a packet into the mesh. This models the routing of the
// wired side. It knows only the traffic on the gateways' uplinks, and the gateways' routes.
#ifndef MANET6_RUNNER_GATEWAY_CHOICE_H
#define MANET6_RUNNER_GATEWAY_CHOICE_H

#include "world.h"

namespace ns3::manet6
{

class GatewayChoice
{
  public:
    explicit GatewayChoice(const World& world);

    /// A packet from the address has come out through the gateway, so replies go back that way.
    void NoteSender(const Ipv6Address& address, uint32_t gateway);
    void NoteRoute(const Ipv6Address& address, uint32_t gateway);
    /// The gateway has dropped a packet for the address, because it had no route.
    void NoteNoRoute(const Ipv6Address& address, uint32_t gateway);

    /// The gateway has begun to search for the address, so it has no route yet.
    void NoteSearch(const Ipv6Address& address, uint32_t gateway);
    /// The gateway does the work of the one that owns the address's prefix, if one does.
    void NoteDeputy(const Ipv6Address& address, uint32_t gateway);

    /// Whether a router may have a new route to the event's subject after this event.
    static bool TellsOfRoute(const std::string& event)
    {
        return event == "route_changed" || event == "route_recorded";
    }

    /// The gateway that has the address on its uplink, or owns the address's prefix.
    std::optional<uint32_t> FindOwner(const Ipv6Address& address) const;

    /// Nothing if no gateway owns the address and all gateways are off.
    std::optional<uint32_t> Choose(const Ipv6Address& address);

  private:
    struct Knowledge
    {
        std::optional<uint32_t> sentThrough;
        std::optional<uint32_t> routedBy;
        size_t turn{0}; ///< if both are unknown, the gateways are tried in turn
    };

    const World& m_world;
    std::map<Ipv6Address, Knowledge> m_known;
    std::map<Ipv6Address, uint32_t> m_uplinks;
    std::map<uint32_t, uint32_t> m_deputies; ///< by owner
};

} // namespace ns3::manet6

#endif
