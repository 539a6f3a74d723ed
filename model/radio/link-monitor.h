// Internal. What a device reports about the frames it was given, in one form for all devices.
#ifndef MANET6_LINK_MONITOR_H
#define MANET6_LINK_MONITOR_H

#include "../support/profile-scope.h"

#include "ns3/net-device.h"
#include "ns3/object.h"
#include "ns3/packet.h"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ns3::manet6
{

struct Frame
{
    Ptr<const Packet> packet; ///< from the network header on
    uint16_t protocol;        ///< the EtherType; 0 for a fragment, or a frame of the MAC itself
    Address to;
    bool hasArrived{false}; ///< although it failed; only a simulated device knows
    uint8_t attempts{1};    ///< in `transmitted`, from the ideal radio, which draws them at once
};

/// Any of these may be empty. Of a Packet without a Frame, use only the tags.
struct LinkListener
{
    std::function<void(const Packet&)> queued;
    std::function<void(const Packet&)> discarded;  ///< the queue was full
    std::function<void(const Packet&)> expired;    ///< it waited too long in the queue
    std::function<void(const Frame&)> transmitted; ///< on the air, without retries
    std::function<void(const Address&)> attempted; ///< each frame on the air, but no ACK or CTS
    std::function<void(const Frame&)> failed;      ///< all its retries have failed
    /// It is given up, but the link may be fine: it was part of a failed aggregate, or the
    /// MAC counted other frames' retries against it.
    std::function<void(const Frame&)> returned;
    /// In place of `expired`: it expired in the queue while its receiver did not answer.
    std::function<void(const Frame&)> unanswered;
    std::function<void(const Address&)> acked;
    /// Acknowledged by a MAC that may not pass it up at once, because it reorders or reassembles.
    std::function<void(const Frame&)> handedOver;
    Part part{Part::ROUTING};
};

struct BroadcastTuning
{
    double powerCut{0}; ///< dB, for the broadcasts that pass `isMessage`
    uint64_t rate{0};   ///< bit/s for all broadcasts; 0 is the device's own
    std::function<bool(const Frame&)> isMessage;
};

class LinkMonitor : public Object
{
  public:
    using Filter = std::function<bool(const Frame&)>;

    static TypeId GetTypeId();

    /// The monitor aggregated to a device, made on demand for wifi. Null if it reports nothing.
    static Ptr<LinkMonitor> Of(const Ptr<NetDevice>& device);

    void Listen(const LinkListener& listener)
    {
        m_listeners.push_back(listener);
    }

    /// Takes back the waiting frames for \p to that pass the filter, oldest first.
    virtual std::vector<Frame> Recall(const Address& to, const Filter& filter) = 0;

    /// All frames that are not finished, including the one on the air.
    virtual std::vector<Frame> GetQueued() const = 0;

    virtual bool HasQueued() const
    {
        return !GetQueued().empty();
    }

    /// False once it is clear that the device will not report failed frames.
    virtual bool ReportsFailures() const
    {
        return true;
    }

    /// Why the recorder cannot follow this device's frames; empty if it can.
    virtual std::string ExplainUnsupported() const
    {
        return {};
    }

    /// Whether frames may be cut into fragments, which lose their packet tags.
    virtual bool Fragments() const
    {
        return false;
    }

    /// A router runs on the device. Without a router the monitor only watches, and knows no signal.
    virtual void ServeRouter()
    {
    }

    /// Whether to give up, as failed, a frame that the MAC would retry until it is too old.
    virtual void LimitRetries(bool)
    {
    }

    /// In dBm, of the frame from \p from that the device is passing up.
    virtual std::optional<double> GetSignal([[maybe_unused]] const Address& from) const
    {
        return std::nullopt;
    }

    /// Only simulated wifi can be tuned. The code that sets up another device warns the user.
    virtual void Tune(const BroadcastTuning&)
    {
    }

    /// For the device: Tell(&LinkListener::failed, frame).
    template <typename Member, typename Argument>
    void Tell(Member event, const Argument& argument) const
    {
        for (const LinkListener& listener : m_listeners)
        {
            if (listener.*event)
            {
                ProfileScope scope(listener.part);
                (listener.*event)(argument);
            }
        }
    }

  protected:
    void DoDispose() override;

  private:
    std::vector<LinkListener> m_listeners;
};

} // namespace ns3::manet6

#endif
