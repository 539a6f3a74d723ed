// A world whose nodes have simulated stacks and routers.
#ifndef MANET6_RUNNER_NETWORK_H
#define MANET6_RUNNER_NETWORK_H

#include "../oracle-helper.h"
#include "internet.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"

namespace ns3::manet6
{

inline Address
SocketAddressOf(const Ipv6Address& address, uint16_t port)
{
    return address.IsIpv4MappedAddress() ? Address(InetSocketAddress(Unmapped(address), port))
                                         : Address(Inet6SocketAddress(address, port));
}

class Network : public World
{
  public:
    explicit Network(const Json& plan);

    std::optional<Ipv6Address> GetChosenAddress(uint32_t node) const override;
    /// The result of Resolve as a socket address of the network's family.
    std::optional<Address> GetSocketAddress(const Json& flow, uint16_t port) const;
    std::map<std::string, uint64_t> SumCounters() const;
    std::map<uint32_t, Json> CollectFacts() const;

    /// Called when a node is switched on or off, so that a hybrid run can switch its NICs too.
    std::function<void(uint32_t node, bool on)> onPower;

  private:
    void InstallStack(uint32_t node, const Json& protocol, InternetStackHelper& stack);
    /// The short cuts of the fast engine, past the queue disc and for routers past IPv6.
    void BypassStack(uint32_t id) const;
    void AssignAddresses();
    /// \return the number of streams used
    int64_t AssignStreams(int64_t first) const;
    void OnPower(uint32_t id, bool on, bool isRestart) override;

    std::optional<OracleHelper> m_oracle;
    std::unique_ptr<Internet> m_internet;
};

} // namespace ns3::manet6

#endif
