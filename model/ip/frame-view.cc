#include "frame-view.h"

#include "ns3/node.h"
#include "ns3/udp-header.h"

namespace ns3::manet6
{

namespace
{

constexpr uint32_t LONGEST_IPV4_HEADER = 60;

bool
ReadIpv6Header(const uint8_t* bytes, IpView& view)
{
    view.headerSize = IPV6_HEADER_SIZE;
    view.payloadLength = ReadU16(bytes + 4);
    view.nextHeader = bytes[6];
    view.hopLimit = bytes[7];
    memcpy(view.source.bytes, bytes + 8, sizeof view.source);
    memcpy(view.dest.bytes, bytes + 24, sizeof view.dest);
    return bytes[0] >> 4 == 6;
}

// The core sees a fragment behind IPv6's Fragment header, so IPv4's protocol 44 is refused.
bool
ReadIpv4Header(const uint8_t* bytes, IpView& view)
{
    constexpr uint16_t MORE_AND_OFFSET = 0x3fff;
    view.headerSize = 4 * (bytes[0] & 0x0f);
    view.payloadLength = ReadU16(bytes + 2) - view.headerSize;
    view.nextHeader = (ReadU16(bytes + 6) & MORE_AND_OFFSET) == 0 ? bytes[9] : PROTOCOL_FRAGMENT;
    view.hopLimit = bytes[8];
    view.source = m6_addr_of_ipv4(bytes + 12);
    view.dest = m6_addr_of_ipv4(bytes + 16);
    return bytes[0] >> 4 == 4 && view.headerSize >= IPV4_HEADER_SIZE &&
           ReadU16(bytes + 2) >= view.headerSize && bytes[9] != PROTOCOL_FRAGMENT &&
           (!Node::ChecksumEnabled() || InternetChecksum(bytes, view.headerSize) == 0);
}

bool
HasRightChecksum(const IpView& view, const uint8_t* datagram)
{
    bool isIpv4 = m6_addr_is_ipv4(&view.source);
    if (isIpv4 && ReadU16(datagram + 6) == 0)
    {
        return true;
    }
    if (isIpv4 != m6_addr_is_ipv4(&view.dest))
    {
        return false;
    }
    UdpHeader udp;
    udp.EnableChecksums();
    udp.InitializeChecksum(Native(FromCore(view.source)),
                           Native(FromCore(view.dest)),
                           PROTOCOL_UDP);
    Create<Packet>(datagram, view.payloadLength)->PeekHeader(udp);
    return udp.IsChecksumOk();
}

} // namespace

uint16_t
InternetChecksum(const uint8_t* bytes, uint16_t size)
{
    Buffer buffer;
    buffer.AddAtStart(size);
    buffer.Begin().Write(bytes, size);
    return buffer.Begin().CalculateIpChecksum(size);
}

std::optional<IpView>
IpView::Of(const Packet& packet, bool isIpv4)
{
    uint8_t bytes[LONGEST_IPV4_HEADER + UDP_HEADER_SIZE] = {};
    packet.CopyData(bytes, isIpv4 ? sizeof bytes : IPV6_HEADER_SIZE + UDP_HEADER_SIZE);

    IpView view{};
    if (!(isIpv4 ? ReadIpv4Header : ReadIpv6Header)(bytes, view) ||
        packet.GetSize() < uint32_t{view.headerSize} + view.payloadLength)
    {
        return std::nullopt;
    }
    view.firstPayloadByte = bytes[view.headerSize];
    if (view.nextHeader == PROTOCOL_UDP && view.payloadLength >= UDP_HEADER_SIZE)
    {
        view.udpPort = ReadU16(bytes + view.headerSize + 2);
    }
    return view;
}

std::vector<uint8_t>
IpView::ReadDatagram(const Packet& packet) const
{
    std::vector<uint8_t> bytes;
    ReadDatagram(packet, Node::ChecksumEnabled(), bytes);
    return bytes;
}

void
IpView::ReadDatagram(const Packet& packet, bool checksSum, std::vector<uint8_t>& bytes) const
{
    bytes.resize(headerSize + payloadLength);
    packet.CopyData(bytes.data(), bytes.size());
    const uint8_t* udp = &bytes[headerSize];
    bool isSound =
        ReadU16(udp + 4) == payloadLength && (!checksSum || HasRightChecksum(*this, udp));
    bytes.erase(bytes.begin(),
                isSound ? bytes.begin() + headerSize + UDP_HEADER_SIZE : bytes.end());
}

} // namespace ns3::manet6
