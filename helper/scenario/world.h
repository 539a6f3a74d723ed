// Where the plan's nodes are, who can hear whom, and the events that change it.
#ifndef MANET6_RUNNER_WORLD_H
#define MANET6_RUNNER_WORLD_H

#include "protocol.h"

#include "ns3/manet6-radio-helper.h"

#include <functional>
#include <set>

namespace ns3::manet6
{

class World
{
  public:
    explicit World(const Json& plan);
    virtual ~World() = default;
    World(const World&) = delete;
    World& operator=(const World&) = delete;

    Ptr<LinkMap> GetLinks() const
    {
        return m_radio.GetLinks();
    }

    const Manet6RadioHelper& GetRadio() const
    {
        return m_radio;
    }

    const NetDeviceContainer& GetDevices() const
    {
        return m_devices;
    }

    /// If so, all addresses here are IPv4-mapped.
    bool IsIpv4() const
    {
        return m_isIpv4;
    }

    /**
     * fd00::1 or 10.0.0.1 for node 0. The internet and ALL_NODES have addresses too. If each
     * gateway needs its own prefix, the second gateway is in fd00:0:0:1::/64, and so on.
     */
    Ipv6Address GetAddress(uint32_t node) const;
    /// GetAddress with the mesh's prefix length; nothing if the node must find its own address.
    std::optional<Ipv6InterfaceAddress> GetGivenAddress(uint32_t node) const;
    Ipv6Address GetInternetAddress() const;
    /// A gateway's address on its wire: 3fff::1:0:1 or 198.18.0.1 for node 0.
    Ipv6Address GetUplinkAddress(uint32_t node) const;
    /// The address that the protocol has given the node, if it has one now.
    virtual std::optional<Ipv6Address> GetChosenAddress(uint32_t node) const = 0;
    /// A flow's destination address; nothing if it must be a chosen address and there is none yet.
    std::optional<Ipv6Address> Resolve(const Json& flow) const;
    /// The gateway whose prefix the address has, if each gateway has a prefix of its own.
    std::optional<uint32_t> FindPrefixOwner(const Ipv6Address& address) const;

    /// Whether the node's protocol declares the need.
    bool Needs(uint32_t node, m6_need need) const;
    /// As ProtocolAt. If the protocol needs a root and there is no gateway, node 0 is the root.
    Json GetProtocol(const Json& plan, uint32_t node) const;

    virtual Mac48Address GetMac(uint32_t node) const;
    /// The node that has a mesh address.
    std::optional<uint32_t> FindNode(const Ipv6Address& address) const;

    /// Empty for a protocol that does not support gateways.
    const std::vector<uint32_t>& GetGateways() const
    {
        return m_gateways;
    }

    bool IsGateway(uint32_t node) const;

    /// Switches the node off. No event can start it again.
    void StopForGood(uint32_t node);

    /// Called just before a node is switched on or off.
    std::function<void(uint32_t node, bool on)> beforePower;

  protected:
    /// Called after the node has been switched on or off in the link map.
    virtual void OnPower(uint32_t node, bool on, bool isRestart) = 0;

    NodeContainer m_nodes;
    NetDeviceContainer m_devices;

  private:
    bool AssignsAddresses(uint32_t node) const;
    bool HasFixedAddress(uint32_t node) const;
    void Apply(const Json& event);
    void SetPower(uint32_t node, bool on);

    Manet6RadioHelper m_radio;
    std::vector<uint32_t> m_gateways;
    bool m_hasPrefixPerGateway;
    bool m_isIpv4;
    std::vector<const m6_protocol*> m_tables; ///< by node; null unless it runs the core
    std::set<uint32_t> m_neverStarted; ///< off since time 0, so their first start is no restart
    std::set<uint32_t> m_stoppedForGood;
};

} // namespace ns3::manet6

#endif
