// What all media share: it tells the tracker of each frame. For the media without a MAC of their
// own, it also decides from the link map who gets the frame.
#ifndef MANET6_TESTBED_AIR_H
#define MANET6_TESTBED_AIR_H

#include "../../model/radio/lossy-link.h"
#include "routers.h"
#include "tracker.h"

#include <array>
#include <random>

namespace ns3::manet6
{

class Air
{
  public:
    using Mac = std::array<uint8_t, 6>;
    using Deliver = std::function<void(uint32_t receiver)>;

    /// What a frame is that a node has sent.
    struct Departure
    {
        std::optional<Label> label;
        Ledger::Id copy{Ledger::NONE};
        std::string control; ///< the name of a routing message, or else empty
    };

    Air(const Ptr<LinkMap>& links, Routers& routers, Tracker& tracker);

    static Mac MacOf(uint32_t node);
    std::optional<uint32_t> NodeOf(const uint8_t* mac) const;

    /// Packets pass only between Open and Close, so that all nodes begin and end together.
    void Open();
    void Close();

    bool IsOpen() const
    {
        return m_isOpen;
    }

    /// Nothing for a frame that must not go on the air.
    std::optional<Departure> Admit(uint32_t sender, const m6_link_payload& payload, bool isGroup);

    /**
     * \param payload nothing for a frame that holds no packet, such as a beacon
     * \return whether it is a unicast whose acknowledgement would come back
     */
    bool Carry(uint32_t sender,
               const uint8_t* to,
               const std::optional<m6_link_payload>& payload,
               const Deliver& deliver);

    /// In dBm.
    int GetSignal(uint32_t sender, uint32_t receiver) const;

    Routers& GetRouters() const
    {
        return m_routers;
    }

    Tracker& GetTracker() const
    {
        return m_tracker;
    }

    /// The names of the routing messages that have been sent, also in the warm-up.
    const std::set<std::string>& GetControlNames() const
    {
        return m_controlNames;
    }

  private:
    double Draw();
    Exchange Try(uint32_t sender, uint32_t receiver);
    std::vector<uint32_t> DrawListeners(uint32_t sender);

    Ptr<LinkMap> m_links;
    Routers& m_routers;
    Tracker& m_tracker;
    std::mt19937 m_random{std::random_device()()};
    std::set<std::string> m_controlNames;
    bool m_isOpen{false};
    bool m_hasOpened{false};
};

} // namespace ns3::manet6

#endif
