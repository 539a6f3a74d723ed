#include "core-packet.h"

#include "number-tag.h"

#include "ns3/packet.h"

namespace ns3::manet6
{

namespace
{

/// The node's id above the count's eight bits, so that the next router starts from zero.
struct RerouteTag : NumberTag<RerouteTag>
{
    static constexpr const char* NAME = "ns3::manet6::RerouteTag";
};

} // namespace

CorePacket::CorePacket(const Ptr<const Packet>& ipPayload, const Ipv6Header& ipHeader)
    : m6_packet{},
      payload(ipPayload),
      header(ipHeader)
{
    source = ToCore(header.GetSource());
    dest = ToCore(header.GetDestination());
    hop_limit = header.GetHopLimit();
}

std::unique_ptr<CorePacket>
CorePacket::FromOutside(const Packet& packet)
{
    Ptr<Packet> copy = packet.Copy();
    Ipv6Header ipHeader;
    copy->RemoveHeader(ipHeader);
    copy->RemoveAtEnd(copy->GetSize() - ipHeader.GetPayloadLength());

    auto result = std::make_unique<CorePacket>(copy, ipHeader);
    result->isUnchecked = true;
    return result;
}

std::unique_ptr<CorePacket>
CorePacket::FromFrame(const Packet& frame, uint32_t node)
{
    auto packet = FromOutside(frame);
    packet->wasOnLink = true;
    RerouteTag tag;
    if (frame.PeekPacketTag(tag) && tag.value >> 8 == node)
    {
        packet->reroutes = static_cast<uint8_t>(tag.value);
    }
    return packet;
}

std::unique_ptr<CorePacket>
CorePacket::Reclaim(m6_packet* packet)
{
    return std::unique_ptr<CorePacket>(static_cast<CorePacket*>(packet));
}

Ptr<Packet>
CorePacket::CopyForSending(uint32_t node) const
{
    Ptr<Packet> copy = payload->Copy();
    if (reroutes > 0)
    {
        RerouteTag tag;
        tag.value = uint64_t{node} << 8 | reroutes;
        copy->ReplacePacketTag(tag);
    }
    return copy;
}

} // namespace ns3::manet6
