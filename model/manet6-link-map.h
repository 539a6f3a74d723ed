/**
 * @file
 * The true state of the links, which results are compared with.
 */
#ifndef MANET6_LINK_MAP_H
#define MANET6_LINK_MAP_H

#include "ns3/node-container.h"
#include "ns3/object.h"

#include <memory>
#include <optional>
#include <vector>

namespace ns3::manet6
{

/**
 * Knows which nodes can really reach each other, from their positions and from links that were
 * cut. The recorder and the oracle read it; no other protocol may. Nodes are named by
 * Node::GetId(). Functions abort for a node that is not in the map.
 *
 * Cut, Mute and SetPower affect the radios only if Manet6RadioHelper made them. The map of such
 * radios also knows their walls, shadowing and cards. These make links shorter or longer than its
 * two ranges, which then hold for average cards on open ground.
 */
class LinkMap : public Object
{
  public:
    /// \return its type, which has no attributes
    static TypeId GetTypeId();

    /**
     * \param nodes each must have a mobility model, or this aborts
     * \param usableRange metres within which a unicast gets through nine times in ten
     * \param broadcastReach metres within which broadcasts are heard; 0 for the same as unicasts
     */
    LinkMap(const NodeContainer& nodes, double usableRange, double broadcastReach = 0);
    ~LinkMap() override;

    /// \return the nodes of the mesh, without the internet host
    const NodeContainer& GetNodes() const;
    /// \return in metres
    double GetUsableRange() const;
    /// \return in metres
    double GetBroadcastReach() const;

    /**
     * Adds a host beyond the mesh, which is always on and has a wire to each of \p gateways. A
     * shortest path to or from the host ends at the nearest gateway. Call it before making a
     * recorder. Aborts if the host is a node of the mesh.
     */
    void SetInternet(const Ptr<Node>& host, const std::vector<uint32_t>& gateways);
    /// \return the host given to SetInternet, or null
    Ptr<Node> GetInternet() const;
    /// \return whether the node is that host
    bool IsInternet(uint32_t node) const;
    /// \return the gateways given to SetInternet
    const std::vector<uint32_t>& GetGateways() const;

    /// One direction of a link in a topology.
    struct Link
    {
        uint32_t sender;   ///< A node's id.
        uint32_t receiver; ///< Another node's id.
        double delivery;   ///< The share of attempts that arrive, from 0 to 1.
    };

    /**
     * From now on these are all the links, wherever the nodes are. Only the ideal radio follows
     * them. Aborts for a link that is not valid.
     */
    void SetTopology(const std::vector<Link>& links);
    /// \return whether SetTopology has been called
    bool HasTopology() const;
    /// \return the delivery of a topology's link; 0 if there is no link, or if it is blocked
    double GetDelivery(uint32_t sender, uint32_t receiver) const;

    /// Blocks the link between two nodes in both directions.
    void Cut(uint32_t a, uint32_t b);
    /// Blocks the link in one direction.
    void Mute(uint32_t sender, uint32_t receiver);
    /// Undoes a cut or mute in both directions.
    void Restore(uint32_t a, uint32_t b);
    /// Turns a node's radio on or off. While it is off, the node neither sends nor receives.
    void SetPower(uint32_t node, bool on);

    /// \return false while SetPower has the node off
    bool IsOn(uint32_t node) const;
    /// \return false if the node has been off at any time since \p since.
    bool HasStayedOn(uint32_t node, const Time& since) const;
    /// \return whether the link is cut or muted, or one of the two nodes is off
    bool IsBlocked(uint32_t sender, uint32_t receiver) const;
    /// \return whether any link of the mesh is blocked
    bool HasBlockedLinks() const;
    /// \return whether the sender's broadcasts reach the receiver, and are not blocked
    bool HearsBroadcasts(uint32_t sender, uint32_t receiver) const;
    /// \return whether unicasts get through in this direction, with or without an answer
    bool HearsUnicasts(uint32_t sender, uint32_t receiver) const;
    /// \return whether unicasts get through between the two nodes, in both directions
    bool IsUsable(uint32_t a, uint32_t b) const;
    /**
     * \return the signal in dBm, without fading and even if the link is blocked. Only the
     *         log-distance and two-ray radios of Manet6RadioHelper have one.
     */
    std::optional<double> GetSignal(uint32_t sender, uint32_t receiver) const;

    /// \return in metres, now
    double GetDistance(uint32_t a, uint32_t b) const;

    /// \return the nodes that hear the sender's broadcasts (in a topology: that may), sorted by id
    std::vector<uint32_t> GetListeners(uint32_t sender) const;

    /// \return the nodes to which the node has a usable link now, sorted by id
    std::vector<uint32_t> GetNeighbors(uint32_t node) const;

    /// \return a path of the fewest usable links, with both ends; empty if there is none
    std::vector<uint32_t> GetShortestPath(uint32_t from, uint32_t to) const;
    /// \return the number of that path's links, which takes less time to find
    std::optional<uint32_t> GetShortestHops(uint32_t from, uint32_t to) const;

  private:
    struct State;

    void NotifyNewAggregate() override;
    bool Search(uint32_t from, uint32_t to, bool weighsLinks) const;

    std::unique_ptr<State> m_state;
};

} // namespace ns3::manet6

#endif
