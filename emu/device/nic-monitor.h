// What the monitors of real cards share: the router's own queue in front of the card.
//
// A frame in a card cannot be taken back, and one that fails all its retries takes some tens of
// milliseconds. So the frames for a neighbour that has gone would block the card until its queue
// expires. Here the card gets only the next few frames, and the rest can be recalled as in a
// simulation. That needs each frame's status; without it, all frames go straight to the card.
#ifndef MANET6_NIC_MONITOR_H
#define MANET6_NIC_MONITOR_H

#include "../../model/radio/link-monitor.h"

#include "ns3/event-id.h"
#include "ns3/nstime.h"

#include <deque>

namespace ns3::manet6
{

class NicMonitor : public LinkMonitor
{
  public:
    /// The defaults are those of ns-3's wifi.
    struct Limits
    {
        size_t frames{500}; ///< here and in the card
        std::optional<Time> lifetime{MilliSeconds(500)};
        Filter isUrgent; ///< these frames pass the others, and push the newest out. It may be empty
    };

    Limits limits;
    /// Gives a frame from the queue to the card.
    std::function<void(const Frame&)> release;
    /// Gets each frame that the queue drops, and whether it had waited too long.
    std::function<void(const Frame&, bool hasExpired)> onDrop;

    /// \return whether the queue has taken the frame; if not, give it to the card now
    bool Enqueue(const Frame& frame);

    /// The card has taken the frame.
    virtual void NoteSent(const Frame& frame, uint64_t digest) = 0;

    /// These two cover only the frames that are not in the card yet.
    std::vector<Frame> Recall(const Address& to, const Filter& filter) override;
    std::vector<Frame> GetQueued() const override;

    bool HasQueued() const override
    {
        return CountUnfinished() > 0;
    }

    /// Here and in the card.
    size_t CountUnfinished() const;

  protected:
    /// The frames that the card has got after \p since, and whose status will still come.
    virtual size_t CountAwaited(const Time& since) const = 0;

    /// A frame has left the card. Call it after the listeners, so that the router can recall first.
    void NoteFinished(bool isAcked);

    void DoDispose() override;

  private:
    struct Waiting
    {
        Frame frame;
        Time since;
        bool isUrgent;
    };

    bool CardHasRoom();
    void DropExpired();
    void Refill();
    void RefillAfter(const Time& delay);

    std::deque<Waiting> m_queue;
    std::deque<Time> m_acks; ///< the latest
    EventId m_refill;
};

} // namespace ns3::manet6

#endif
