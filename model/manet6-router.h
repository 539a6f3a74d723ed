#ifndef MANET6_ROUTER_H
#define MANET6_ROUTER_H

#include "ns3/ipv6-routing-protocol.h"
#include "ns3/traced-callback.h"

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <variant>

struct m6_protocol;

namespace ns3::manet6
{

class CoreHost;

/// Internal. RouteInput takes its callbacks by value up to ns-3.38, and then by reference.
template <typename Callback, typename... Arguments>
auto FindPassing(bool (Ipv6RoutingProtocol::*)(Arguments...))
    -> std::conditional_t<(std::is_same_v<Arguments, Ipv6RoutingProtocol::ErrorCallback> || ...),
                          Callback,
                          const Callback&>;
template <typename Callback>
using Passed = decltype(FindPassing<Callback>(&Ipv6RoutingProtocol::RouteInput));

/**
 * A routing protocol whose decisions are made by the C core. A protocol's helper makes one for
 * each node and aggregates it: node->GetObject<manet6::Router>(). One for IPv4 takes and gives
 * addresses in their mapped form, that of Ipv6Address::MakeIpv4MappedAddress.
 */
class Router : public Ipv6RoutingProtocol
{
  public:
    static TypeId GetTypeId();
    ~Router() override;

    /// Keeps the protocol off an interface, such as a wired one.
    void ExcludeInterface(uint32_t interface);

    /// Makes the node a gateway, which leads out of the mesh while this interface is up.
    void SetUplink(uint32_t interface);

    /// \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// Loses all routing state and held packets, as a power cycle would.
    void Reboot();

    /// The neighbour that a packet for \p destination would go to now. Changes nothing.
    std::optional<Ipv6Address> GetNextHop(Ipv6Address destination) const;

    /// How often each event of the "Event" trace source has happened.
    std::map<std::string, uint64_t> GetCounters() const;

    /// Nothing, a number, an address or a text.
    using Fact = std::variant<std::monostate, double, Ipv6Address, std::string>;

    /**
     * What only this protocol knows, by name. HEAT has "field" and "next_hop"; the tree has
     * "address", "home_address", "logical", "parent" and "problem"; AODV6 with autoconfiguration
     * has "address", "former_address" and "problem".
     */
    std::map<std::string, Fact> GetFacts() const;

    using DropTracedCallback = void (*)(const Ipv6Header& header,
                                        Ptr<const Packet> payload,
                                        const std::string& cause);
    using EventTracedCallback = void (*)(const std::string& event, Ipv6Address subject);
    using MessageTracedCallback = void (*)(const std::string& name,
                                           Ptr<const Packet> message,
                                           Ipv6Address peer);
    using RouteTracedCallback = void (*)(Ipv6Address destination);

    Ptr<Ipv6Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv6Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv6Header& header,
                    Ptr<const NetDevice> device,
                    Passed<UnicastForwardCallback> forward,
                    Passed<MulticastForwardCallback> multicast,
                    Passed<LocalDeliverCallback> deliver,
                    Passed<ErrorCallback> fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv6InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv6InterfaceAddress address) override;
    void NotifyAddRoute(Ipv6Address destination,
                        Ipv6Prefix prefix,
                        Ipv6Address nextHop,
                        uint32_t interface,
                        Ipv6Address prefixToUse) override;
    void NotifyRemoveRoute(Ipv6Address destination,
                           Ipv6Prefix prefix,
                           Ipv6Address nextHop,
                           uint32_t interface,
                           Ipv6Address prefixToUse) override;
    void SetIpv6(Ptr<Ipv6> ipv6) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    /// Internal: the core's interface may change between releases.
    explicit Router(const m6_protocol& protocol);
    void DoDispose() override;

  private:
    friend class CoreHost;

    std::unique_ptr<CoreHost> m_host;
    TracedCallback<const Ipv6Header&, Ptr<const Packet>, const std::string&> m_dropTrace;
    TracedCallback<const std::string&, Ipv6Address> m_eventTrace;
    TracedCallback<const std::string&, Ptr<const Packet>, Ipv6Address> m_txTrace;
    TracedCallback<const std::string&, Ptr<const Packet>, Ipv6Address> m_rxTrace;
    TracedCallback<Ipv6Address> m_routeTrace;
};

} // namespace ns3::manet6

#endif
