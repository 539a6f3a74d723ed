// Internal. The one table of ns-3's own routing protocols, which cannot describe themselves.
// It names them by text, because the module does not link their libraries. All route IPv4.
#ifndef MANET6_BASELINES_H
#define MANET6_BASELINES_H

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::manet6
{

/// What a message says about routes. Addresses are in host order.
struct RouteMessage
{
    enum Kind
    {
        OTHER,
        REQUEST,
        REPLY
    };

    Kind kind{OTHER};
    uint32_t origin{0}; ///< the node that searches; 0 in a request that DSR relays
    uint32_t target{0};
    uint32_t id{0};                      ///< of a request
    std::vector<uint32_t> unreachable{}; ///< the destinations in a route error
};

struct Baseline
{
    const char* name;     ///< in scenarios, and of its parameter section
    const char* typeName; ///< its TypeId
    uint16_t udpPort;     ///< of its messages; 0 if they are not UDP
    /// Not 0 if it is a layer between the transports and IPv4, with this IP protocol number.
    uint8_t ipProtocol;
    bool carriesIcmp;
    /// It rewrites a packet's source address, after which the transport's checksum is wrong.
    bool breaksChecksums;
    /// Names a message, from the end of the UDP header or else of the IP header. Null for data.
    const char* (*nameMessage)(const uint8_t* bytes, size_t length);
    /// Takes the same bytes. Null if the protocol does not search for routes.
    RouteMessage (*readMessage)(const uint8_t* bytes, size_t length);
};

extern const std::array<Baseline, 4> BASELINES;

/// The protocol whose messages go to this UDP port, or null.
const Baseline* FindBaselineAtPort(uint16_t udpPort);

/// The protocol that is a layer with this IP protocol number, or null.
const Baseline* FindBaselineLayer(uint8_t ipProtocol);

} // namespace ns3::manet6

#endif
