// Internal. IPv4 traces no next hop, and ARP drops packets without saying for which next hop they
// waited. This wraps a node's routing protocol to see the next hop, and changes none of its
// decisions.
#ifndef MANET6_NEXT_HOP_TAP_H
#define MANET6_NEXT_HOP_TAP_H

#include "../../model/manet6-router.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4.h"

#include <functional>
#include <utility>

namespace ns3::manet6
{

/// It is a list, so that ns-3's helpers still find the protocol inside.
class NextHopTap : public Ipv4ListRouting
{
  public:
    explicit NextHopTap(const Ptr<Ipv4RoutingProtocol>& inner)
        : m_inner(PeekPointer(inner))
    {
        AddRoutingProtocol(inner, 0);
    }

    /// The next hop of the packet that IPv4 is sending now.
    Ipv4Address GetNextHop() const
    {
        return m_nextHop;
    }

    /// Whether the protocol is handling a packet that has come, and not one of its timers.
    bool IsRoutingInput() const
    {
        return m_isRoutingInput;
    }

    /// Called with the destination when the protocol gives a packet a real route.
    std::function<void(const Ipv4Address&)> onRouted;

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override
    {
        Ptr<Ipv4Route> route = m_inner->RouteOutput(packet, header, device, error);
        Note(route, header);
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    Passed<UnicastForwardCallback> forward,
                    Passed<MulticastForwardCallback> multicast,
                    Passed<LocalDeliverCallback> deliver,
                    Passed<ErrorCallback> fail) override
    {
        // IPv4 passes the same callback every time.
        m_forward = forward;
        bool wasRoutingInput = std::exchange(m_isRoutingInput, true);
        bool isTaken =
            m_inner->RouteInput(packet, header, device, m_tapped, multicast, deliver, fail);
        m_isRoutingInput = wasRoutingInput;
        return isTaken;
    }

    void SetIpv4(Ptr<Ipv4>) override
    {
        // The protocol inside has been told, and must not be told twice.
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override
    {
        m_inner->PrintRoutingTable(stream, unit);
    }

  private:
    void Note(const Ptr<Ipv4Route>& route, const Ipv4Header& header)
    {
        if (route)
        {
            m_nextHop = route->GetGateway().IsAny() ? header.GetDestination() : route->GetGateway();
        }
        if (route && onRouted && !m_nextHop.IsLocalhost())
        {
            onRouted(header.GetDestination());
        }
    }

    void Forward(Ptr<Ipv4Route> route, Ptr<const Packet> packet, const Ipv4Header& header)
    {
        Note(route, header);
        m_forward(route, packet, header);
    }

    Ipv4RoutingProtocol* m_inner; ///< owned by the list
    UnicastForwardCallback m_forward;
    UnicastForwardCallback m_tapped{MakeCallback(&NextHopTap::Forward, this)};
    Ipv4Address m_nextHop;
    bool m_isRoutingInput{false};
};

} // namespace ns3::manet6

#endif
