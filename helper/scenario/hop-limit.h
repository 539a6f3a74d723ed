// Gives a scenario's hop limit to the flows' packets, and to no routing message.
#ifndef MANET6_RUNNER_HOP_LIMIT_H
#define MANET6_RUNNER_HOP_LIMIT_H

#include "ns3/socket.h"

namespace ns3::manet6
{

/// The hop limit of ns-3's IP and of Linux.
constexpr uint8_t DEFAULT_HOP_LIMIT = 64;

/// For all that the socket sends. A listening socket passes it on to its connections.
void SetHopLimit(Socket& socket, uint8_t hopLimit, bool isIpv4);

/// For the node's replies to pings with this identifier, which come from no socket.
void SetHopLimitOfReplies(const Ptr<Node>& node, uint16_t identifier, uint8_t hopLimit);

/// Makes the node's DSR reduce the TTL of data packets, if the node runs ns-3's DSR.
void CountHopsInDsr(const Ptr<Node>& node);

} // namespace ns3::manet6

#endif
