#ifndef MANET6_LINK_MAP_H
#define MANET6_LINK_MAP_H

#include "ns3/node-container.h"
#include "ns3/object.h"

#include <memory>
#include <vector>

namespace ns3::manet6
{

/**
 * The truth about who can reach whom, from positions and from links that were cut. The recorder
 * and the oracle read it; no other protocol may. Nodes are named by Node::GetId().
 *
 * Cuts, mutes and power reach the radio itself only if Manet6RadioHelper made it.
 */
class LinkMap : public Object
{
  public:
    static TypeId GetTypeId();

    /**
     * \param nodes each with a mobility model
     * \param usableRange metres within which a unicast gets through nine times in ten
     * \param broadcastReach metres within which broadcasts are heard; 0 for the same as unicasts
     */
    LinkMap(const NodeContainer& nodes, double usableRange, double broadcastReach = 0);
    ~LinkMap() override;

    const NodeContainer& GetNodes() const;
    double GetUsableRange() const;
    double GetBroadcastReach() const;

    /**
     * Adds a host beyond the mesh, which is always on and has a wire to each of \p gateways. A
     * shortest path to or from it is one to or from the nearest gateway. Call before making a
     * recorder.
     */
    void SetInternet(const Ptr<Node>& host, const std::vector<uint32_t>& gateways);
    /// Null if there is none.
    Ptr<Node> GetInternet() const;
    bool IsInternet(uint32_t node) const;
    const std::vector<uint32_t>& GetGateways() const;

    struct Link
    {
        uint32_t sender;
        uint32_t receiver;
        double delivery; ///< the share of frames that arrive, at each attempt
    };

    /**
     * From now on these are all the links, wherever the nodes are. Of the radios, only the ideal
     * one follows them.
     */
    void SetTopology(const std::vector<Link>& links);
    bool HasTopology() const;
    /// Of a topology's link now: 0 if there is none, or if it is blocked.
    double GetDelivery(uint32_t sender, uint32_t receiver) const;

    void Cut(uint32_t a, uint32_t b);
    void Mute(uint32_t sender, uint32_t receiver);
    /// Undoes a cut or mute in both directions.
    void Restore(uint32_t a, uint32_t b);
    /// A node that is off neither sends nor hears.
    void SetPower(uint32_t node, bool on);

    bool IsOn(uint32_t node) const;
    /// False if the node has been off at any time since \p since.
    bool HasStayedOn(uint32_t node, const Time& since) const;
    /// Whether a cut, a mute or a node that is off stands between the two.
    bool IsBlocked(uint32_t sender, uint32_t receiver) const;
    bool HearsBroadcasts(uint32_t sender, uint32_t receiver) const;
    bool IsUsable(uint32_t a, uint32_t b) const;

    /// Those who hear the sender's broadcasts now, or in a topology may, in rising order.
    std::vector<uint32_t> GetListeners(uint32_t sender) const;

    /// Those to whom the node has a usable link now, in rising order.
    std::vector<uint32_t> GetNeighbors(uint32_t node) const;

    /// The nodes of a path of fewest usable links, both ends included; empty if there is none.
    std::vector<uint32_t> GetShortestPath(uint32_t from, uint32_t to) const;

  private:
    struct State;

    std::vector<uint32_t> FindPath(const std::vector<uint32_t>& starts, uint32_t to) const;

    std::unique_ptr<State> m_state;
};

} // namespace ns3::manet6

#endif
