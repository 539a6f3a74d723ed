/**
 * @file
 * What Manet6Recorder measures.
 */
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

/// The transport of a flow.
enum class FlowKind
{
    UDP,  ///< Each datagram is a packet.
    PING, ///< A request and its reply are one packet.
    TCP   ///< Each segment with new data is a packet.
};

/// As a flow's destination: the flow is a multicast.
constexpr uint32_t ALL_NODES = UINT32_MAX - 1;

/// One application packet. A multicast has one for each receiver. Nodes are named by Node::GetId().
struct PacketRecord
{
    uint32_t flow{0};                     ///< An index in Results::flows.
    uint64_t seq{0};                      ///< Its number in the flow, from 0.
    Time sent;                            ///< When it was first sent.
    std::optional<Time> received;         ///< When it arrived; for a ping, when the reply did.
    std::string outcome;                  ///< "delivered", or the cause of its loss.
    std::optional<uint32_t> shortestHops; ///< When it was sent; empty if there was no path.
    std::vector<uint32_t> path;           ///< The nodes visited; for a ping, by the request.
    uint32_t wiredHops{0};                ///< Steps of the path from one gateway to another.
    std::optional<uint32_t> receiver{};   ///< Only for a multicast.
    /// For a lost packet: the node at which it, or a ping's reply, was last seen.
    std::optional<uint32_t> lostAt{};
    Time lost{};              ///< When it was last seen there.
    std::string detail{};     ///< More about its loss, such as "full" or "expired" for "queue".
    bool hasRevisited{false}; ///< Whether it came to one node twice.
    uint32_t bytes{0};        ///< Its payload; for a TCP segment, the new data.

    /// \return the radio hops of the path, which must not be empty
    size_t GetHops() const
    {
        return path.size() - 1 - wiredHops;
    }
};

/// The packets from one node to one port of another.
struct FlowRecord
{
    FlowKind kind{FlowKind::UDP}; ///< Its transport.
    uint32_t from{0};             ///< A node's id.
    uint32_t to{0};               ///< A node's id, or ALL_NODES.
    std::string outside;          ///< If not empty, the real host that it goes to.
    uint64_t sent{0};             ///< Packets.
    uint64_t delivered{0};        ///< Packets.
    /// The longest time without a delivery, from the first packet to the last.
    std::optional<Time> longestGap;
    uint64_t bytesDelivered{0}; ///< The payload of the delivered packets.
    uint64_t bytesInWarmup{0};  ///< The payload that was sent in the warm-up, and is left out.
    /// From its first packet, or the end of the warm-up, until its last was sent or arrived.
    Time measuredTime{};
    std::optional<double> goodput{}; ///< `bytesDelivered` over `measuredTime`, in bit/s.
    std::string outsideSource{};     ///< If not empty, the real host that it comes from.
};

/// A search for a route that succeeded.
struct DiscoveryRecord
{
    Time start;    ///< When the source began to search.
    Time duration; ///< Until it had a route.
};

/// How long the radios transmitted, summed over the nodes, with retries, preambles and headers.
struct Airtime
{
    Time data;    ///< Applications' packets, and TCP's acknowledgements.
    Time control; ///< The messages of Results::control.
    Time mac;     ///< The frames of `macFrames`.
    /// The MAC's own frames: "rts", "cts", "ack", "block_ack", "block_ack_request" and "other".
    std::map<std::string, uint64_t> macFrames;
};

/**
 * What Manet6Recorder found, without what was sent in the warm-up. A figure is empty if there are
 * no packets to compute it from.
 */
struct Results
{
    /// Writes packets.csv: one line for each packet.
    void WriteCsv(std::ostream& out) const;
    /// Writes losses.csv: one line for each lost packet.
    void WriteLosses(std::ostream& out) const;

    std::vector<PacketRecord> packets; ///< In the order in which they were sent.
    std::vector<FlowRecord> flows;     ///< By flow number.
    std::optional<uint32_t> internet;  ///< The link map's internet host, which no path names.

    uint64_t sent{0};                     ///< All packets.
    uint64_t delivered{0};                ///< The packets that arrived.
    uint64_t reachable{0};                ///< The packets that had a path when they were sent.
    std::map<std::string, uint64_t> lost; ///< By cause. Every cause is present.
    std::optional<double> deliveryRatio;  ///< `delivered` divided by `sent`.
    std::optional<double> reachableRatio; ///< The share of the reachable packets that arrived.
    std::optional<double> hopsMean;       ///< Radio hops of a delivered packet.
    std::optional<double> stretch;        ///< Hops taken, divided by the shortest paths' hops.
    std::optional<Time> delayP50;         ///< The median delay of delivered packets.
    std::optional<Time> delayP95;         ///< The 95th percentile.
    std::optional<Time> delayMax;         ///< The longest delay.

    std::optional<uint64_t> loops; ///< Routing loops; empty unless all routers are manet6's.
    uint64_t controlPackets{0};    ///< Transmissions of routing messages, without MAC retries.
    uint64_t controlBytes{0};      ///< Their bytes, from the network header on.
    std::map<std::string, uint64_t> control;    ///< Transmissions by message name.
    std::vector<DiscoveryRecord> discoveries{}; ///< In the order in which they ended.

    Time warmup{};             ///< When measuring began.
    Time end{};                ///< When it ended.
    Time deadline{Seconds(1)}; ///< The longest delay of a timely packet.

    std::optional<double> delayMeanSeconds{}; ///< The mean delay of delivered packets.
    /// The mean absolute difference between the delays of a flow's consecutive delivered packets.
    std::optional<double> jitterSeconds{};
    std::optional<double> timelyRatio{}; ///< The share of the reachable packets that were timely.
    std::optional<double> goodput{};     ///< Payload delivered, over `end` - `warmup`, in bit/s.
    std::optional<double> fairness{};    ///< Jain's index of the flows' goodputs.
    std::optional<double> routingLoad{}; ///< `controlPackets` divided by `delivered`.
    std::optional<double> macLoad{};     ///< The same, with the MAC's own frames.
    std::optional<Airtime> airtime{};    ///< Empty unless all radios are wifi or the ideal radio.
    uint64_t revisits{0};                ///< The packets that came to one node twice.
};

} // namespace ns3::manet6

#endif
