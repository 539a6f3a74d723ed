// The plan's nodes, with their radios, stacks and routers, and the events that befall them.
#ifndef MANET6_RUNNER_NETWORK_H
#define MANET6_RUNNER_NETWORK_H

#include "plan.h"

#include "ns3/manet6-radio-helper.h"

namespace ns3::manet6
{

class Network
{
  public:
    explicit Network(const Json& plan);

    Ptr<LinkMap> GetLinks() const
    {
        return m_radio.GetLinks();
    }

    const Manet6RadioHelper& GetRadio() const
    {
        return m_radio;
    }

    /// False for ns-3's own protocols, which have only IPv4.
    bool IsIpv6() const
    {
        return m_isIpv6;
    }

    std::string GetAddressText(uint32_t node) const;
    Address GetSocketAddress(uint32_t node, uint16_t port) const;

  private:
    void InstallOurs(const Json& protocol, int64_t stream);
    template <typename Helper, typename Protocol>
    void InstallPeer(int64_t stream);
    void Apply(const Json& event);
    void SetPower(uint32_t node, bool on);

    NodeContainer m_nodes;
    Manet6RadioHelper m_radio;
    NetDeviceContainer m_devices;
    bool m_isIpv6{false};
};

} // namespace ns3::manet6

#endif
