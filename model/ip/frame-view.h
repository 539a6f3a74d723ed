// Internal. A bounds-checked look at the bytes of a frame, which ns-3's header classes do not give.
#ifndef MANET6_FRAME_VIEW_H
#define MANET6_FRAME_VIEW_H

#include "../support/core-api.h"

#include "ns3/packet.h"

#include <optional>
#include <vector>

namespace ns3::manet6
{

constexpr uint16_t ETHERTYPE_OF_IPV4 = 0x0800;
constexpr uint16_t ETHERTYPE_OF_ARP = 0x0806;
constexpr uint16_t ETHERTYPE_OF_IPV6 = 0x86dd;
constexpr uint8_t PROTOCOL_ICMPV4 = 1;
constexpr uint8_t PROTOCOL_TCP = 6;
constexpr uint8_t PROTOCOL_UDP = 17;
constexpr uint8_t PROTOCOL_FRAGMENT = 44;
constexpr uint8_t PROTOCOL_ICMPV6 = 58;
constexpr uint32_t IPV4_HEADER_SIZE = 20;
constexpr uint32_t IPV6_HEADER_SIZE = 40;
constexpr uint32_t UDP_HEADER_SIZE = 8;

inline uint16_t
EthertypeOf(const m6_protocol& protocol)
{
    return protocol.is_ipv4 ? ETHERTYPE_OF_IPV4 : ETHERTYPE_OF_IPV6;
}

inline uint16_t
ReadU16(const uint8_t* bytes)
{
    return static_cast<uint16_t>(bytes[0] << 8 | bytes[1]);
}

inline uint32_t
ReadU32(const uint8_t* bytes)
{
    return static_cast<uint32_t>(ReadU16(bytes)) << 16 | ReadU16(bytes + 2);
}

/// RFC 1071's checksum, little-endian. It is 0 over bytes that include a correct checksum.
uint16_t InternetChecksum(const uint8_t* bytes, uint16_t size);

inline Ptr<Packet>
WithHeader(const Packet& payload, const Header& header)
{
    Ptr<Packet> whole = payload.Copy();
    whole->AddHeader(header);
    return whole;
}

/// The first headers of an IP packet.
struct IpView
{
    /// Empty if the packet is of the other IP version, damaged, or shorter than its header says.
    static std::optional<IpView> Of(const Packet& packet, bool isIpv4);

    /// The UDP payload; empty if the length or a checksum that ns-3 is set to check is wrong.
    std::vector<uint8_t> ReadDatagram(const Packet& packet) const;
    /// The same into a vector that keeps its memory. Asking ns-3 whether to check takes long.
    void ReadDatagram(const Packet& packet, bool checksSum, std::vector<uint8_t>& bytes) const;

    bool IsNeighborDiscovery() const
    {
        return nextHeader == PROTOCOL_ICMPV6 && firstPayloadByte >= 133 && firstPayloadByte <= 137;
    }

    m6_addr source;
    m6_addr dest;
    uint16_t payloadLength;
    uint8_t headerSize;
    uint8_t nextHeader;
    uint8_t hopLimit;
    uint8_t firstPayloadByte;
    uint16_t udpPort; ///< the destination port; 0 unless UDP follows at once
};

} // namespace ns3::manet6

#endif
