// The one host beyond the mesh, and its wire to each gateway. The wires have no delay and no limit,
// so that every figure is the mesh's alone.
#ifndef MANET6_RUNNER_INTERNET_H
#define MANET6_RUNNER_INTERNET_H

#include "gateway-choice.h"

#include "ns3/ipv6-static-routing.h"

namespace ns3::manet6
{

/// It is the host's routing protocol, of whose base it keeps only the indifference to interfaces.
class Internet : public Ipv6StaticRouting
{
  public:
    /// \param knowsPaths whether it takes the truly nearest gateway, as the oracle's must
    static Ptr<Internet> Install(const World& world, bool knowsPaths, int64_t stream);

    Internet(const World& world, bool knowsPaths);

    /// Brings the gateway's end of its wire up or down.
    void SetWire(uint32_t gateway, bool up);

    Ptr<Ipv6Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv6Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv6Header& header,
                    Ptr<const NetDevice> device,
                    UnicastForwardCallback forward,
                    MulticastForwardCallback,
                    LocalDeliverCallback,
                    ErrorCallback fail) override;

  private:
    struct Wire
    {
        Ptr<NetDevice> hostEnd;
        uint32_t uplink; ///< the gateway's interface
    };

    void AddWire(uint32_t gateway);
    void Watch(uint32_t gateway);
    void OnReceive(Ptr<const Packet> packet, Ptr<Ipv6>, uint32_t interface);
    std::optional<uint32_t> ChooseGateway(const Ipv6Address& destination);
    Ptr<Ipv6Route> RouteTo(const Ipv6Address& destination);

    const World& m_world;
    bool m_knowsPaths;
    GatewayChoice m_choice;
    std::map<uint32_t, Wire> m_wires;
};

} // namespace ns3::manet6

#endif
