#include "baselines.h"

#include "../../model/ip/frame-view.h"
#include "dsr-view.h"

#include <string_view>

namespace ns3::manet6
{

namespace
{

/// RFC 3561, section 5.
const char*
NameAodv(const uint8_t* bytes, size_t length)
{
    constexpr size_t REPLY_SIZE = 20;
    switch (length == 0 ? 0 : bytes[0])
    {
    case 1:
        return "rreq";
    case 2:
        // A hello names its sender as both destination and originator.
        return length >= REPLY_SIZE && ReadU32(bytes + 4) == ReadU32(bytes + 12) ? "hello" : "rrep";
    case 3:
        return "rerr";
    case 4:
        return "rrep_ack";
    default:
        return "malformed";
    }
}

RouteMessage
ReadAodv(const uint8_t* bytes, size_t length)
{
    std::string_view name = NameAodv(bytes, length);
    if (name == "rreq" && length >= 24)
    {
        return {RouteMessage::REQUEST, ReadU32(bytes + 16), ReadU32(bytes + 8), ReadU32(bytes + 4)};
    }
    if (name == "rrep" && length >= 20)
    {
        return {RouteMessage::REPLY, ReadU32(bytes + 12), ReadU32(bytes + 4)};
    }
    RouteMessage error;
    for (size_t at = 4; name == "rerr" && at + 8 <= length; at += 8)
    {
        error.unreachable.push_back(ReadU32(bytes + at));
    }
    return error;
}

/// RFC 3626, section 3.3. One packet may hold several messages.
const char*
NameOlsr(const uint8_t* bytes, size_t length)
{
    bool hello = false;
    bool topology = false;
    for (size_t at = 4; at + 4 <= length; at += std::max<size_t>(ReadU16(bytes + at + 2), 4))
    {
        (bytes[at] == 1 ? hello : topology) = true;
    }
    return hello && topology ? "hello_tc" : hello ? "hello" : "tc";
}

const char*
NameDsdv(const uint8_t*, size_t)
{
    return "update";
}

/// The source route in a data packet does not count as a message.
const char*
NameDsr(const uint8_t* bytes, size_t length)
{
    DsrView header(bytes, length);
    switch (header.firstOption)
    {
    case 1:
        return "rreq";
    case 2:
        return "rrep";
    case 3:
        return "rerr";
    case 32:
        return "ack";
    default:
        return header.IsData() ? nullptr : "malformed";
    }
}

/// A request lists the nodes that it has passed, and a reply the whole route.
RouteMessage
ReadDsr(const uint8_t* bytes, size_t length)
{
    constexpr uint32_t UNRELAYED_REQUEST_SIZE = 12;
    constexpr uint32_t UNREACHABLE_ERROR_SIZE = 20;
    DsrView header(bytes, length);
    const char* known = NameDsr(bytes, length);
    uint32_t size = header.optionSize;
    if (!known || size < UNRELAYED_REQUEST_SIZE || length < DsrView::FIXED_SIZE + size)
    {
        return {};
    }
    std::string_view name = known;
    const uint8_t* option = bytes + DsrView::FIXED_SIZE;
    if (name == "rreq")
    {
        uint32_t origin = size == UNRELAYED_REQUEST_SIZE ? ReadU32(option + 8) : 0;
        return {RouteMessage::REQUEST, origin, ReadU32(option + 4), ReadU16(option + 2)};
    }
    if (name == "rrep")
    {
        return {RouteMessage::REPLY, ReadU32(option + 4), ReadU32(option + size - 4)};
    }
    RouteMessage error;
    if (name == "rerr" && size >= UNREACHABLE_ERROR_SIZE)
    {
        error.unreachable.push_back(ReadU32(option + 16));
    }
    return error;
}

template <typename Number>
const Baseline*
Find(Number Baseline::*field, Number value)
{
    const auto* found = std::find_if(BASELINES.begin(), BASELINES.end(), [&](const Baseline& each) {
        return each.*field == value;
    });
    return value == 0 || found == BASELINES.end() ? nullptr : found;
}

} // namespace

const std::array<Baseline, 4> BASELINES = {{
    // name, TypeId, UDP port, IP protocol, carries ICMP, breaks checksums, readers of messages
    {"ns3-aodv", "ns3::aodv::RoutingProtocol", 654, 0, true, false, NameAodv, ReadAodv},
    {"ns3-olsr", "ns3::olsr::RoutingProtocol", 698, 0, true, false, NameOlsr, nullptr},
    {"ns3-dsdv", "ns3::dsdv::RoutingProtocol", 269, 0, true, false, NameDsdv, nullptr},
    {"ns3-dsr", "ns3::dsr::DsrRouting", 0, 48, false, true, NameDsr, ReadDsr},
}};

const Baseline*
FindBaselineAtPort(uint16_t udpPort)
{
    return Find(&Baseline::udpPort, udpPort);
}

const Baseline*
FindBaselineLayer(uint8_t ipProtocol)
{
    return Find(&Baseline::ipProtocol, ipProtocol);
}

} // namespace ns3::manet6
