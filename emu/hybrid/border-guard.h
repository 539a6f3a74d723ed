// Keeps real packets that ns-3 could not safely parse away from the simulated IP stacks.
#ifndef MANET6_BORDER_GUARD_H
#define MANET6_BORDER_GUARD_H

#include "../../helper/scenario/world.h"
#include "../device/nic.h"

#include <map>

namespace ns3::manet6
{

/**
 * A real packet is checked as it enters. But a protocol's own header may hide what the packet
 * holds, and for whom. So the packet also gets a tag, and is checked again whenever a router
 * forwards it, delivers it or hands it to an uplink.
 */
class BorderGuard
{
  public:
    BorderGuard(const Json& plan, const World& world);

    /// For each packet that a NIC admits, so that it is checked again on its way.
    static void MarkAsReal(const Packet& packet);

    /// \param node the one that has the NIC
    void Watch(Nic& nic, uint32_t node);

  private:
    /// ns-3's TCP trusts its peer, so only the scenario's own connections may reach it.
    bool IsPlannedTcp(const m6_ip_parts& packet) const;
    bool IsChosenAddress(const Ipv6Address& address) const;
    bool MayEnter(const m6_ip_parts& packet, uint32_t node) const;
    bool MayLeaveCore(const Packet& packet, uint32_t node, bool isForwarded) const;
    /// For a packet with no protocol's header, which reaches its destination as it is.
    bool MayTravelPlain(const m6_ip_parts& packet, uint32_t node) const;
    /// The protocol of the packet's destination, or if that is unknown, of \p node.
    const m6_protocol& GetReceivingProtocol(const m6_ip_parts& packet, uint32_t node) const;

    const World& m_world;
    /// A real host, the server's port, and whether that host is the server.
    std::set<std::tuple<Ipv6Address, uint16_t, bool>> m_tcpPeers;
    std::map<Ipv6Address, uint32_t> m_owners; ///< the simulated nodes, by their fixed addresses
};

} // namespace ns3::manet6

#endif
