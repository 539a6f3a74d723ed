// Internal. One queue in front of a radio, as ns-2's interface queue. It takes the place of ns-3's
// queue disc, and gives the device only what that is about to send: a frame, or an aggregate.
#ifndef MANET6_INTERFACE_QUEUE_H
#define MANET6_INTERFACE_QUEUE_H

#include "link-monitor.h"

#include "ns3/queue-disc.h"

#include <cstring>

namespace ns3
{

class WifiMacQueue;
class WifiNetDevice;

namespace manet6
{

class FastNetDevice;

class InterfaceQueue : public QueueDisc
{
  public:
    struct Settings
    {
        /// The packets that can wait, for any time, behind the one that is being sent. If empty,
        /// the limit and the lifetime are those of the device's own queue.
        std::optional<uint32_t> limit;
        /// These frames pass the others, and push the newest of those out. It may be empty.
        LinkMonitor::Filter isUrgent;
        double dataRate{0}; ///< The highest, in Mb/s. It bounds an aggregate.
    };

    /// The reasons of drops.
    static constexpr const char* FULL = "full";
    static constexpr const char* EXPIRED = "expired";

    /// Whether the reason of a drop, this queue's or CoDel's, is that the packet waited too long.
    static bool MeansExpired(const char* reason)
    {
        return std::strstr(reason, EXPIRED) || std::strstr(reason, "Target exceeded");
    }

    static TypeId GetTypeId();

    /// For wifi of either engine or the ideal radio, whose node has an IP stack but no queue disc
    /// on it yet.
    static void Install(const Ptr<NetDevice>& device, const Settings& settings);

    /// As LinkMonitor::Recall.
    std::vector<Frame> Recall(const Address& to, const LinkMonitor::Filter& filter);

  private:
    class Line;

    void Feed(const WifiNetDevice& device, double dataRate);
    template <typename Item>
    void OnDeviceDequeue(Ptr<const Item>);
    void Refill();
    uint32_t CountInDevice() const;
    bool DeviceHasRoom() const;
    void DropExpired();

    bool DoEnqueue(Ptr<QueueDiscItem> item) override;
    Ptr<QueueDiscItem> DoDequeue() override;
    bool CheckConfig() override;
    void InitializeParams() override;

    Line* m_urgent{nullptr}; ///< an internal queue
    Line* m_data{nullptr};   ///< an internal queue
    LinkMonitor::Filter m_isUrgent;
    uint32_t m_limit{0};
    std::optional<Time> m_lifetime;

    const FastNetDevice* m_fast{nullptr};
    const LinkMonitor* m_ideal{nullptr};          ///< of the ideal radio
    std::vector<const WifiMacQueue*> m_macQueues; ///< owned by the MAC
    uint32_t m_aggregateBytes{0};                 ///< 0 if the MAC makes no aggregates
    EventId m_refill;
};

} // namespace manet6

} // namespace ns3

#endif
