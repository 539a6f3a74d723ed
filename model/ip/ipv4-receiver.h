// Internal. A transport protocol that only receives, and only from IPv4.
#ifndef MANET6_IPV4_RECEIVER_H
#define MANET6_IPV4_RECEIVER_H

#include "ns3/ip-l4-protocol.h"

namespace ns3::manet6
{

class Ipv4Receiver : public IpL4Protocol
{
  public:
    using IpL4Protocol::Receive;

    RxStatus Receive(Ptr<Packet>, const Ipv6Header&, Ptr<Ipv6Interface>) override
    {
        return RX_ENDPOINT_UNREACH;
    }

    void SetDownTarget(DownTargetCallback) override
    {
    }

    void SetDownTarget6(DownTargetCallback6) override
    {
    }

    DownTargetCallback GetDownTarget() const override
    {
        return {};
    }

    DownTargetCallback6 GetDownTarget6() const override
    {
        return {};
    }
};

} // namespace ns3::manet6

#endif
