// What the monitors of real cards share: they keep frames back from a link that may have broken.
//
// A frame in a card cannot be taken back, and one that fails all its retries takes some tens of
// milliseconds. So a burst for a neighbour that has gone would block the card until its whole queue
// expires. Here the rest of a burst waits for the status of its first frame, and can be recalled.
#ifndef MANET6_NIC_MONITOR_H
#define MANET6_NIC_MONITOR_H

#include "../../model/radio/link-monitor.h"

#include "ns3/event-id.h"
#include "ns3/mac48-address.h"
#include "ns3/nstime.h"

#include <deque>
#include <map>

namespace ns3::manet6
{

class NicMonitor : public LinkMonitor
{
  public:
    /// Gives a frame that was kept back to the card.
    std::function<void(const Frame&)> release;

    /// \return whether the frame is kept back; if not, give it to the card now
    bool KeepsBack(const Frame& frame);

    /// The card has taken the frame.
    virtual void NoteSent(const Frame& frame, uint64_t digest) = 0;

    /// Only the frames that are kept back.
    std::vector<Frame> Recall(const Address& to, const Filter& filter) override;

  protected:
    /// The frames in the card whose status will come: for \p to, or else all.
    virtual size_t CountAwaited(const std::optional<Mac48Address>& to) const = 0;

    /// Call it after the listeners have been told, so that the router can recall frames first.
    void NoteStatusOf(const Mac48Address& neighbor, bool isAcked);

    void DoDispose() override;

  private:
    struct Link
    {
        std::deque<Frame> kept;
        Time ackedAt{Time::Min()}; ///< if its last status was an acknowledgement
        EventId release;
    };

    void Release(const Mac48Address& neighbor, bool isAll);

    std::map<Mac48Address, Link> m_links;
};

} // namespace ns3::manet6

#endif
