// The functions of Ipv6Stack that hand a frame straight to a device of the fast engine.
#include "../radio/fast-net-device.h"
#include "frame-view.h"
#include "ipv6-stack.h"

#include "ns3/uinteger.h"

namespace ns3::manet6
{

namespace
{

constexpr size_t MAC_SIZE = 6;
/// The addresses end the IPv6 header, so they and the datagram are summed in one run.
constexpr size_t ADDRESSES_AT = 8;
constexpr size_t LONGEST_MESSAGE = 1500;

void
WriteU16(uint8_t* bytes, size_t value)
{
    bytes[0] = static_cast<uint8_t>(value >> 8);
    bytes[1] = static_cast<uint8_t>(value);
}

/// RFC 8200, section 8.1. A zero must follow the packet.
uint16_t
UdpChecksumOf(const uint8_t* packet, size_t size)
{
    size_t sum = PROTOCOL_UDP + size - IPV6_HEADER_SIZE;
    for (size_t at = ADDRESSES_AT; at < size; at += 2)
    {
        sum += ReadU16(packet + at);
    }
    // The remainder folds the carries in, and leaves no checksum of zero.
    return static_cast<uint16_t>(0xffff - sum % 0xffff);
}

Mac48Address
MacOf(const m6_link& link)
{
    Mac48Address mac;
    mac.CopyFrom(link.bytes);
    return mac;
}

} // namespace

void
Ipv6Stack::BypassIp(uint32_t interface, FastNetDevice& device)
{
    m_bypassDevice = &device;
    m_bypassInterface = interface;
    UintegerValue trafficClass;
    m_ip->GetAttribute("DefaultTclass", trafficClass);
    Ipv6Header header;
    header.SetTrafficClass(trafficClass.Get());
    Buffer buffer(0);
    buffer.AddAtStart(IPV6_HEADER_SIZE);
    header.Serialize(buffer.Begin());
    buffer.CopyData(m_firstBytes.data(), m_firstBytes.size());
}

bool
Ipv6Stack::BypassesIp(uint32_t interface) const
{
    return m_bypassDevice && interface == m_bypassInterface && IsMesh(interface) &&
           m_bypassDevice->BypassesQueueDisc();
}

bool
Ipv6Stack::MayBypassIp(uint32_t interface, size_t payloadLength) const
{
    return BypassesIp(interface) && IPV6_HEADER_SIZE + payloadLength <= m_bypassDevice->GetMtu();
}

bool
Ipv6Stack::SendPastIp(const CorePacket& packet, const m6_hop& hop)
{
    // IP has checks of its own for a packet that it has given us to forward.
    if (!packet.forward.IsNull() || hop.link.length != MAC_SIZE || IsGroup(hop.addr) ||
        m6_addr_is_unspecified(&hop.addr) || Owns(hop.addr) ||
        !MayBypassIp(hop.link.iface, packet.length))
    {
        return false;
    }
    Ptr<Packet> frame = packet.CopyForSending(GetNode()->GetId());
    frame->AddHeader(packet.header);
    m_bypassDevice->SendTo(frame, MacOf(hop.link), ETHERTYPE_OF_IPV6);
    return true;
}

void
Ipv6Stack::SendMessage(const m6_message& message)
{
    size_t length = UDP_HEADER_SIZE + message.length;
    bool isForGroup = IsGroup(message.dest);
    if (message.length > LONGEST_MESSAGE || !MayBypassIp(message.link.iface, length) ||
        message.broadcast != isForGroup ||
        (!isForGroup && (message.link.length != MAC_SIZE || Owns(message.dest))))
    {
        IpStack::SendMessage(message);
        return;
    }

    uint8_t bytes[IPV6_HEADER_SIZE + UDP_HEADER_SIZE + LONGEST_MESSAGE + 1];
    memcpy(bytes, m_firstBytes.data(), m_firstBytes.size());
    WriteU16(bytes + 4, length);
    bytes[6] = PROTOCOL_UDP;
    bytes[7] = message.hop_limit;
    memcpy(bytes + ADDRESSES_AT, &message.source, sizeof message.source);
    memcpy(bytes + ADDRESSES_AT + sizeof message.source, &message.dest, sizeof message.dest);
    uint8_t* udp = bytes + IPV6_HEADER_SIZE;
    WriteU16(udp, message.port);
    WriteU16(udp + 2, message.port);
    WriteU16(udp + 4, length);
    WriteU16(udp + 6, 0);
    std::copy_n(message.bytes, message.length, udp + UDP_HEADER_SIZE);
    udp[length] = 0;
    WriteU16(udp + 6, UdpChecksumOf(bytes, IPV6_HEADER_SIZE + length));

    m_bypassDevice->SendTo(Create<Packet>(bytes, IPV6_HEADER_SIZE + length),
                           isForGroup ? Mac48Address::GetMulticast(FromCore(message.dest))
                                      : MacOf(message.link),
                           ETHERTYPE_OF_IPV6);
}

} // namespace ns3::manet6
