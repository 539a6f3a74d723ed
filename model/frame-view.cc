#include "frame-view.h"

#include "ns3/node.h"
#include "ns3/udp-header.h"

namespace ns3::manet6
{

std::optional<Ipv6View>
Ipv6View::Of(const Packet& packet)
{
    uint8_t bytes[IPV6_HEADER_SIZE + UDP_HEADER_SIZE] = {};
    packet.CopyData(bytes, sizeof bytes);

    Ipv6View view{};
    view.payloadLength = ReadU16(bytes + 4);
    if (bytes[0] >> 4 != 6 || packet.GetSize() < IPV6_HEADER_SIZE + view.payloadLength)
    {
        return std::nullopt;
    }
    view.nextHeader = bytes[6];
    view.hopLimit = bytes[7];
    memcpy(view.source.bytes, bytes + 8, sizeof view.source);
    memcpy(view.dest.bytes, bytes + 24, sizeof view.dest);
    view.firstPayloadByte = bytes[IPV6_HEADER_SIZE];
    if (view.nextHeader == PROTOCOL_UDP && view.payloadLength >= UDP_HEADER_SIZE)
    {
        view.udpPort = ReadU16(bytes + IPV6_HEADER_SIZE + 2);
    }
    return view;
}

std::vector<uint8_t>
Ipv6View::ReadDatagram(const Packet& packet) const
{
    std::vector<uint8_t> bytes(IPV6_HEADER_SIZE + payloadLength);
    packet.CopyData(bytes.data(), bytes.size());
    if (ReadU16(&bytes[IPV6_HEADER_SIZE + 4]) != payloadLength)
    {
        return {};
    }
    if (Node::ChecksumEnabled())
    {
        UdpHeader udp;
        udp.EnableChecksums();
        udp.InitializeChecksum(FromCore(source), FromCore(dest), PROTOCOL_UDP);
        Create<Packet>(&bytes[IPV6_HEADER_SIZE], payloadLength)->PeekHeader(udp);
        if (!udp.IsChecksumOk())
        {
            return {};
        }
    }
    bytes.erase(bytes.begin(), bytes.begin() + IPV6_HEADER_SIZE + UDP_HEADER_SIZE);
    return bytes;
}

} // namespace ns3::manet6
