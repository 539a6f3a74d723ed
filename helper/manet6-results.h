#ifndef MANET6_RESULTS_H
#define MANET6_RESULTS_H

#include "ns3/nstime.h"

#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace ns3::manet6
{

enum class FlowKind
{
    UDP,
    PING,
    TCP
};

/// In place of the node to which a flow goes: it is a multicast.
constexpr uint32_t ALL_NODES = UINT32_MAX - 1;

/// One application packet; of a multicast, one for each receiver. Nodes are named by Node::GetId().
struct PacketRecord
{
    uint32_t flow{0};
    uint64_t seq{0}; ///< its place in the flow, from 0
    Time sent;
    std::optional<Time> received;         ///< of a ping: when the reply was back
    std::string outcome;                  ///< "delivered", or the cause of its loss
    std::optional<uint32_t> shortestHops; ///< when it was sent; none if there was no path
    std::vector<uint32_t> path;           ///< the nodes visited; of a ping, on the way out
    uint32_t wiredHops{0};                ///< steps of the path from one gateway to another
    std::optional<uint32_t> receiver{};   ///< of a multicast
    /// Of a lost one: the node at which it, or a ping's reply, was last seen, and when.
    std::optional<uint32_t> lostAt{};
    Time lost{};

    /// The radio hops of the path, which must not be empty.
    size_t GetHops() const
    {
        return path.size() - 1 - wiredHops;
    }
};

struct FlowRecord
{
    FlowKind kind{FlowKind::UDP};
    uint32_t from{0};
    uint32_t to{0};
    std::string outside; ///< in place of `to`: the address of a real host, to which no path is seen
    uint64_t sent{0};
    uint64_t delivered{0};
    /// The longest time without a delivery, from the first sending to the last packet.
    std::optional<Time> longestGap;
};

/// What Manet6Recorder found. A figure over no packets is empty.
struct Results
{
    /// Writes packets.csv.
    void WriteCsv(std::ostream& out) const;
    /// Writes losses.csv.
    void WriteLosses(std::ostream& out) const;

    std::vector<PacketRecord> packets;
    std::vector<FlowRecord> flows;
    std::optional<uint32_t> internet; ///< the link map's internet host, which no path names

    uint64_t sent{0};
    uint64_t delivered{0};
    uint64_t reachable{0};
    std::map<std::string, uint64_t> lost; ///< by cause; every cause is present
    std::optional<double> deliveryRatio;
    std::optional<double> reachableRatio;
    std::optional<double> hopsMean;
    std::optional<double> stretch;
    std::optional<Time> delayP50;
    std::optional<Time> delayP95;
    std::optional<Time> delayMax;

    std::optional<uint64_t> loops; ///< empty unless the nodes have manet6 routers
    uint64_t controlPackets{0};
    uint64_t controlBytes{0};
    std::map<std::string, uint64_t> control; ///< transmissions by message name
};

} // namespace ns3::manet6

#endif
