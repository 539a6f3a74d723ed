// Internal. One station of the fast engine as an ns-3 device. It makes no decision of the MAC.
#ifndef MANET6_FAST_NET_DEVICE_H
#define MANET6_FAST_NET_DEVICE_H

#include "fast-channel.h"
#include "link-monitor.h"

#include "ns3/event-impl.h"
#include "ns3/net-device-queue-interface.h"

namespace ns3::manet6
{

class FastCapture;

/// A frame from when IP gives it to the device until no station needs it.
struct FastFrame : m6_dcf_frame
{
    static const FastFrame& Of(const m6_dcf_frame* frame)
    {
        return *static_cast<const FastFrame*>(frame);
    }

    Frame content;
};

class FastNetDevice : public NetDevice
{
  public:
    /// Learns of each frame when it goes on the air, and how long the MAC has been free for it.
    using Watcher = std::function<void(const m6_dcf_transmission&, const Time& contention)>;

    static TypeId GetTypeId();

    /// Adds a device to each of the link map's nodes, on a new channel.
    static std::vector<Ptr<FastNetDevice>> Install(const FastChannel::Settings& settings,
                                                   m6_dcf_rate broadcastRate);

    FastNetDevice();
    ~FastNetDevice() override;

    void Watch(Watcher watcher);
    /// For the radio's energy.
    m6_dcf_usage GetUsage();
    /// For a battery: \p onUse learns of each frame that the radio sends or may sense, and its end.
    void ForeseeUse(std::function<void(m6_dcf_time until)> onUse);
    /// Writes what the device sends and hears, as 802.11 with radiotap headers.
    void EnablePcap(const std::string& fileName);
    /// \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// The frames that the MAC's own queue holds, and their lifetime.
    uint32_t CountQueued() const;
    const m6_dcf_settings& GetSettings() const;
    /// For a queue in front of the device, which gives it one frame at a time. The device's own
    /// limits then end, and \p onRoom is called when a frame has left.
    void LeaveQueueingTo(std::function<void()> onRoom);

    bool LeavesQueueing() const
    {
        return m_onRoom != nullptr;
    }

    /// For QueueBypass. The device then also passes a frame up without copying it for the receiver.
    void BypassQueueDisc()
    {
        m_bypassesQueueDisc = true;
    }

    /// False for good once its own queue has been full.
    bool BypassesQueueDisc() const
    {
        return m_bypassesQueueDisc;
    }

    bool SendTo(const Ptr<Packet>& packet, const Mac48Address& to, uint16_t protocol);
    bool Send(Ptr<Packet> packet, const Address& to, uint16_t protocol) override;
    bool SendFrom(Ptr<Packet>, const Address&, const Address&, uint16_t) override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    bool SetMtu(uint16_t mtu) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;

    // clang-format off
    void SetIfIndex(uint32_t index) override { m_index = index; }
    uint32_t GetIfIndex() const override { return m_index; }
    Ptr<Channel> GetChannel() const override { return m_channel; }
    uint16_t GetMtu() const override { return m_mtu; }
    bool IsLinkUp() const override { return true; }
    void AddLinkChangeCallback(Callback<void>) override {}
    bool IsBroadcast() const override { return true; }
    Address GetBroadcast() const override { return Mac48Address::GetBroadcast(); }
    bool IsMulticast() const override { return true; }
    Address GetMulticast(Ipv4Address group) const override { return Mac48Address::GetMulticast(group); }
    Address GetMulticast(Ipv6Address group) const override { return Mac48Address::GetMulticast(group); }
    bool IsBridge() const override { return false; }
    bool IsPointToPoint() const override { return false; }
    Ptr<Node> GetNode() const override { return m_node; }
    void SetNode(Ptr<Node> node) override { m_node = node; }
    bool NeedsArp() const override { return true; }
    void SetReceiveCallback(ReceiveCallback callback) override { m_receive = callback; }
    bool SupportsSendFrom() const override { return false; }
    // clang-format on

  private:
    class Monitor;
    class Stream;

    static const m6_dcf_host& GetHost();

    void WakeAt(m6_dcf_time at);
    const std::vector<m6_dcf_path>& OnTransmit(const m6_dcf_transmission& sent);
    void OnReceive(const m6_dcf_transmission& data, double watts);
    void OnFinish(const FastFrame& frame, m6_dcf_outcome outcome);
    void OnRoom();
    void DoInitialize() override;
    void DoDispose() override;

    Ptr<Node> m_node;
    uint32_t m_id{0}; ///< the node's
    uint32_t m_index{0};
    uint16_t m_mtu;
    bool m_bypassesQueueDisc{false};
    Ptr<FastChannel> m_channel;
    m6_dcf_station* m_station{nullptr};
    Monitor* m_monitor{nullptr};     ///< aggregated to this device
    NetDeviceQueue* m_flow{nullptr}; ///< the same; it stops the queue disc above
    Ptr<Stream> m_bitErrors;
    Ptr<UniformRandomVariable> m_backoffs;
    Ptr<EventImpl> m_wake;
    ReceiveCallback m_receive;
    PromiscReceiveCallback m_overhear;
    std::vector<Watcher> m_watchers;
    std::function<void(m6_dcf_time)> m_onUse;
    std::function<void()> m_onRoom;
    std::unique_ptr<FastCapture> m_capture;
    m6_dcf_time m_freeSince{0}; ///< the end of the last exchange
};

} // namespace ns3::manet6

#endif
