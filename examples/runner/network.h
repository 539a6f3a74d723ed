// A world whose nodes have simulated stacks and routers.
#ifndef MANET6_RUNNER_NETWORK_H
#define MANET6_RUNNER_NETWORK_H

#include "internet.h"

namespace ns3::manet6
{

class Network : public World
{
  public:
    explicit Network(const Json& plan);

    /// False for ns-3's own protocols, which have only IPv4.
    bool IsIpv6() const
    {
        return m_isIpv6;
    }

    std::string GetAddressText(uint32_t node) const override;
    std::optional<Ipv6Address> GetTreeAddress(uint32_t node) const override;
    /// Resolve, for either family.
    std::optional<Address> GetSocketAddress(const Json& flow, uint16_t port) const;
    std::map<std::string, uint64_t> SumCounters() const;
    std::map<uint32_t, Json> CollectFacts() const;

    /// For devices that others have added to the nodes.
    std::function<void(uint32_t node, bool on)> onPower;

  private:
    void AddIpv6Address(uint32_t node);
    void InstallOurs(const Json& protocol, int64_t stream);
    template <typename Helper, typename Protocol>
    void InstallPeer(int64_t stream);
    void OnPower(uint32_t id, bool on, bool isRestart) override;

    bool m_isIpv6{false};
    Ptr<Internet> m_internet;
};

} // namespace ns3::manet6

#endif
