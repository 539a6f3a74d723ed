/**
 * @file
 * Measures what happens to every packet.
 */
#ifndef MANET6_RECORDER_H
#define MANET6_RECORDER_H

#include "manet6-results.h"

#include "ns3/manet6-link-map.h"

#include <memory>

namespace ns3
{

namespace manet6
{
struct Tables; // Internal.
}

/**
 * Follows every unicast UDP packet, ping and TCP segment between the nodes of a link map and its
 * internet host, over IPv6 or IPv4 and any routing protocol. For each it records the path, the true
 * shortest path, and one outcome. If the protocol carries multicast, it also follows a UDP
 * multicast to each member of the group.
 *
 * It aborts where it cannot follow packets: on wifi that is not ad hoc, and if a device or protocol
 * removes packet tags.
 */
class Manet6Recorder
{
  public:
    /// Aborts if a node has no addresses yet, or already has a recorder.
    explicit Manet6Recorder(const Ptr<manet6::LinkMap>& links);

    /**
     * The results leave out what is sent before this time.
     * \param end the simulator's time at which the warm-up ends; aborts if that has passed, or
     *            if measuring has begun
     */
    void SetWarmup(const Time& end);

    /**
     * Gives a flow its number before it starts; other flows are numbered as they are seen.
     * \param kind its transport
     * \param from the sender's node id
     * \param to the receiver's node id, or manet6::ALL_NODES; aborts if it equals \p from
     * \param port the destination port, or a ping's identifier
     * \return the flow's index in manet6::Results::flows
     */
    uint32_t DeclareFlow(manet6::FlowKind kind, uint32_t from, uint32_t to, uint16_t port);

    /// Counts as lost a packet that its socket refused. Aborts unless the flow exists.
    void RecordRefused(uint32_t flow);

    /// Sets the longest delay of a timely packet, which is 1 s at first. Aborts unless positive.
    void SetDeadline(const Time& deadline);

    /**
     * Computes the results. Call it after Simulator::Run. It aborts during the warm-up, and after
     * Simulator::Destroy.
     */
    manet6::Results Finish();

  private:
    std::shared_ptr<manet6::Tables> m_tables;
    Time m_deadline{manet6::Results().deadline};
};

} // namespace ns3

#endif
