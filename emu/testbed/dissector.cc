#include "dissector.h"

#include "../../helper/scenario/protocol.h"
#include "../../model/ip/frame-view.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

namespace ns3::manet6
{

namespace
{

constexpr size_t ECHO_HEADER_SIZE = 8;
constexpr size_t TCP_HEADER_SIZE = 20;
constexpr uint8_t MLD2_REPORT = 143;

} // namespace

Dissector::Dissector(const Json& plan)
    : m_isDaemon(IsDaemon(plan))
{
    for (uint32_t node = 0; !m_isDaemon && node < plan.at("tracks").size(); node++)
    {
        const m6_protocol* protocol = FindTable(ProtocolAt(plan, node));
        m_finder.Add(protocol);
        m_censuses.emplace_back(protocol);
    }
    for (const Json& flow : plan.at("flows"))
    {
        m_kinds.push_back(KindOf(flow));
    }
}

std::optional<uint32_t>
Dissector::FlowAt(uint16_t port, FlowKind kind) const
{
    uint32_t flow = static_cast<uint32_t>(port) - FIRST_PORT;
    return flow < m_kinds.size() && m_kinds[flow] == kind ? std::optional(flow) : std::nullopt;
}

std::optional<Label>
Dissector::IdentifyNumbered(uint16_t port, FlowKind kind, m6_span payload) const
{
    auto flow = FlowAt(port, kind);
    return flow && payload.length >= NUMBER_SIZE
               ? std::optional(Label{*flow, ReadU32(payload.bytes)})
               : std::nullopt;
}

std::optional<Label>
Dissector::Identify(m6_span packet) const
{
    auto found = m_finder.Find(packet);
    std::optional<Label> label = found ? IdentifyBare(found->parts) : std::nullopt;
    if (label)
    {
        label->isInTunnel = found->isInTunnel;
        label->hopLimit = found->parts.hop_limit;
    }
    return label;
}

std::optional<Label>
Dissector::IdentifyBare(const m6_ip_parts& parts) const
{
    const uint8_t* header = parts.upper.bytes;
    static_assert(ECHO_HEADER_SIZE == UDP_HEADER_SIZE);
    m6_span payload = m6_span_skip(parts.upper, UDP_HEADER_SIZE);
    if (parts.protocol == PROTOCOL_UDP)
    {
        return IdentifyNumbered(ReadU16(header + 2), FlowKind::UDP, payload);
    }
    bool isIcmpv4 = parts.protocol == PROTOCOL_ICMPV4;
    bool isReply = header[0] == (isIcmpv4 ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY);
    if ((isIcmpv4 || parts.protocol == PROTOCOL_ICMPV6) &&
        (isReply || header[0] == (isIcmpv4 ? ICMP_ECHO : ICMP6_ECHO_REQUEST)))
    {
        std::optional<Label> label = IdentifyNumbered(ReadU16(header + 4), FlowKind::PING, payload);
        if (label)
        {
            label->isReply = isReply;
        }
        return label;
    }
    auto flow = FlowAt(ReadU16(header + 2), FlowKind::TCP);
    if (parts.protocol != PROTOCOL_TCP || parts.upper.length < TCP_HEADER_SIZE || !flow)
    {
        return std::nullopt;
    }
    size_t dataAt = (header - parts.payload.bytes) + size_t{4} * (header[12] >> 4);
    Label label{*flow, ReadU32(header + 4)};
    label.sourcePort = ReadU16(header);
    label.flags = header[13];
    label.dataBytes = parts.promised_length - std::min(dataAt, parts.promised_length);
    return label;
}

std::pair<std::optional<Label>, std::string>
Dissector::Classify(uint32_t sender, const m6_link_payload& payload, bool isBroadcast)
{
    bool isIp = payload.ethertype == ETHERTYPE_OF_IPV6 || payload.ethertype == ETHERTYPE_OF_IPV4;
    if (auto label = isIp ? Identify(payload.packet) : std::nullopt)
    {
        m_fragmented.erase(sender);
        return {label, ""};
    }
    if (m_isDaemon)
    {
        return {std::nullopt, NameDaemonMessage(sender, payload)};
    }
    const char* name = m_censuses.at(sender).Name(
        {Create<Packet>(payload.packet.bytes, payload.packet.length),
         payload.ethertype,
         isBroadcast ? Address(Mac48Address::GetBroadcast()) : Address()});
    return {std::nullopt, name ? name : ""};
}

// Nothing is known of a daemon's messages, so they are named by what carries them.
std::string
Dissector::NameDaemonMessage(uint32_t sender, const m6_link_payload& payload)
{
    m6_ip_parts parts{};
    if (!m6_dissect_typed_ip(&payload, &parts))
    {
        return payload.ethertype == ETHERTYPE_OF_ARP ? "arp" : "not_ip";
    }
    std::string& name = m_fragmented[sender];
    return parts.fragment_offset > 0 ? name : name = NameTransport(parts);
}

std::string
Dissector::NameTransport(const m6_ip_parts& parts) const
{
    const uint8_t* header = parts.upper.bytes;
    bool isWhole = parts.upper.length >= UDP_HEADER_SIZE;
    if (isWhole && (parts.protocol == PROTOCOL_UDP || parts.protocol == PROTOCOL_TCP))
    {
        bool isUdp = parts.protocol == PROTOCOL_UDP;
        FlowKind kind = isUdp ? FlowKind::UDP : FlowKind::TCP;
        uint16_t port = std::min(ReadU16(header), ReadU16(header + 2));
        return FlowAt(ReadU16(header), kind) || FlowAt(ReadU16(header + 2), kind)
                   ? ""
                   : (isUdp ? "udp_" : "tcp_") + std::to_string(port);
    }
    if (isWhole && parts.protocol == PROTOCOL_ICMPV6)
    {
        uint8_t type = header[0];
        bool isMld =
            type == MLD2_REPORT || (type >= MLD_LISTENER_QUERY && type <= MLD_LISTENER_REDUCTION);
        return type <= ICMP6_ECHO_REPLY ? ""
               : isMld                  ? "mld"
               : type <= ND_REDIRECT    ? "nd"
                                        : "icmp_" + std::to_string(type);
    }
    return parts.protocol == PROTOCOL_ICMPV4 ? ""
           : parts.protocol == IPPROTO_IGMP  ? "igmp"
                                             : "protocol_" + std::to_string(parts.protocol);
}

bool
Dissector::IsRedirect(const m6_link_payload& payload)
{
    m6_ip_parts parts{};
    return m6_dissect_typed_ip(&payload, &parts) && parts.protocol == PROTOCOL_ICMPV6 &&
           parts.fragment_offset == 0 && parts.upper.length > 0 &&
           parts.upper.bytes[0] == ND_REDIRECT;
}

} // namespace ns3::manet6
