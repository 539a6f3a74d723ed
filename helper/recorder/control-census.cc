#include "control-census.h"

#include "../../model/ip/frame-view.h"
#include "baselines.h"

#include "ns3/mac48-address.h"

namespace ns3::manet6
{

namespace
{

constexpr uint32_t LONGEST_SIGNALLING = 192;

using Bytes = std::vector<uint8_t>;

} // namespace

ControlCensus::ControlCensus(const m6_protocol* protocol)
    : m_protocol(protocol)
{
}

bool
ControlCensus::IsRoutingPort(uint16_t port, bool overIpv6) const
{
    return HasRouterFor(overIpv6) ? m6_protocol_listens_at(m_protocol, port)
                                  : !overIpv6 && FindBaselineAtPort(port);
}

bool
ControlCensus::HasRouterFor(bool isIpv6) const
{
    return m_protocol && m_protocol->is_ipv4 != isIpv6;
}

const char*
ControlCensus::NameRouterMessage(const Frame& frame)
{
    const Packet& packet = *frame.packet;
    bool isIpv6 = frame.protocol == ETHERTYPE_OF_IPV6;
    auto view = IpView::Of(packet, !isIpv6);
    if (view && IsRoutingPort(view->udpPort, isIpv6))
    {
        view->ReadDatagram(packet, false, m_datagram);
        m6_message message{};
        message.port = view->udpPort;
        message.broadcast =
            isIpv6 ? view->dest.bytes[0] == 0xff : frame.to == Mac48Address::GetBroadcast();
        message.bytes = m_datagram.data();
        message.length = m_datagram.size();
        const char* name = m6_protocol_name(m_protocol, &message);
        return name ? name : "malformed";
    }
    if (view && m_protocol && m_protocol->name_packet &&
        m6_protocol_may_wrap(m_protocol, view->nextHeader))
    {
        Bytes bytes(view->headerSize + std::min<size_t>(view->payloadLength, LONGEST_SIGNALLING));
        packet.CopyData(bytes.data(), bytes.size());
        return m_protocol->name_packet(view->nextHeader,
                                       bytes.data() + view->headerSize,
                                       bytes.size() - view->headerSize);
    }
    return view && view->IsNeighborDiscovery() ? "nd" : nullptr;
}

const char*
ControlCensus::NameBaselineMessage(const Packet& packet)
{
    constexpr uint16_t FRAGMENT_OFFSET = 0x1fff;
    uint8_t headers[IPV4_HEADER_SIZE + UDP_HEADER_SIZE] = {};
    packet.CopyData(headers, sizeof headers);
    if ((ReadU16(headers + 6) & FRAGMENT_OFFSET) != 0)
    {
        return m_fragmented;
    }
    bool isUdp = headers[9] == PROTOCOL_UDP;
    const Baseline* baseline = isUdp ? FindBaselineAtPort(ReadU16(headers + IPV4_HEADER_SIZE + 2))
                                     : FindBaselineLayer(headers[9]);
    if (!baseline)
    {
        return m_fragmented = nullptr;
    }
    size_t start = isUdp ? sizeof headers : IPV4_HEADER_SIZE;
    Bytes bytes(std::max<size_t>(packet.GetSize(), start));
    packet.CopyData(bytes.data(), bytes.size());
    return m_fragmented = baseline->nameMessage(bytes.data() + start, bytes.size() - start);
}

const char*
ControlCensus::Name(const Frame& frame)
{
    bool isIpv4 = frame.protocol == ETHERTYPE_OF_IPV4;
    return isIpv4 && !HasRouterFor(false)                  ? NameBaselineMessage(*frame.packet)
           : isIpv4 || frame.protocol == ETHERTYPE_OF_IPV6 ? NameRouterMessage(frame)
           : frame.protocol == ETHERTYPE_OF_ARP            ? "arp"
                                                           : nullptr;
}

void
ControlCensus::Count(const Frame& frame)
{
    if (const char* name = Name(frame))
    {
        auto count = m_packets.find(std::string_view(name));
        (count == m_packets.end() ? m_packets[name] : count->second)++;
        m_bytes += frame.packet->GetSize();
    }
}

void
ControlCensus::AddTo(Results& results) const
{
    for (const auto& [name, count] : m_packets)
    {
        results.control[name] += count;
        results.controlPackets += count;
    }
    results.controlBytes += m_bytes;
}

} // namespace ns3::manet6
