// Internal. Runs one core router inside one ns-3 node. It makes no routing decisions.
//
// CoreHost itself keeps the core's life cycle, configuration and clock, and fires the traces.
// Its parts do the rest:
//
//   FrameReceiver    takes every frame that arrives
//   DataPath         moves data packets between ns-3's IP and the core
//   LocalDelivery    delivers the packets that are for this node
//   DeviceFeedback   tells the core what the devices know: failed frames, signals, queues
#ifndef MANET6_CORE_HOST_H
#define MANET6_CORE_HOST_H

#include "../ip/frame-view.h"
#include "../ip/ipv6-stack.h"
#include "../manet6-router.h"
#include "../support/core-api.h"
#include "../support/core-call.h"
#include "../support/profile-scope.h"
#include "data-path.h"
#include "device-feedback.h"
#include "frame-receiver.h"
#include "local-delivery.h"
#include "sharer.h"
#include "uplink.h"

#include "ns3/random-variable-stream.h"

#include <functional>
#include <optional>

namespace ns3::manet6
{

class CoreHost
{
  public:
    using DropListener = std::function<void(const CorePacket&, m6_drop_cause)>;
    using EventListener = std::function<void(m6_event, const m6_addr& subject)>;

    CoreHost(Router& owner, const m6_protocol& protocol);
    ~CoreHost();
    CoreHost(const CoreHost&) = delete;
    CoreHost& operator=(const CoreHost&) = delete;

    static CoreHost& Of(const Router& router)
    {
        return *router.m_host;
    }

    /**
     * \param ip the node's Ipv4 or Ipv6, whichever the protocol is for
     * \param routing the object that \p ip has for this router: the Router, or its Ipv4Adapter
     */
    void Attach(const Ptr<Object>& ip, const Object& routing);
    void Dispose();
    /// Reads the node's interfaces again, and tells the core.
    void SyncInterfaces();
    void Reboot();
    void SetStream(int64_t stream);
    void SetParameter(size_t index, int64_t value);
    void SetConfig(const m6_config& config);

    /// Makes this node a gateway. Call SyncInterfaces whenever the uplink changes.
    void SetUplink(std::unique_ptr<Uplink> uplink);

    bool IsGateway() const
    {
        return m_uplink != nullptr;
    }

    /// A datagram for the protocol's port has come through the uplink.
    void TakeFromPeer(const Packet& datagram, const Ipv6Address& peer)
    {
        m_receiver.TakeFromPeer(datagram, peer);
    }

    /// From now on this node's addresses are a real host's, which gets all packets for them.
    void SetRealHost(std::function<void(const Packet&)> deliver)
    {
        m_delivery.SetRealHost(std::move(deliver));
    }

    /// Routes a packet, from its IP header on, that the real host has sent.
    void SendForRealHost(const Packet& packet);

    /// Runs `call(core, now)`, and then schedules the core's next deadline. The only way in.
    template <typename Call>
    void Enter(Call call)
    {
        ProfileScope scope(Part::ROUTING);
        CoreCall watched(m_protocol);
        if (BeginCall())
        {
            call(m_core, m_now);
            EndCall();
        }
    }

    /// Whether a call of Enter is running. Enter must not be called again meanwhile.
    bool IsInCore() const
    {
        return m_inCore;
    }

    /// Runs \p action in this node's context, unless the router is disposed by then.
    void Schedule(const Time& delay, std::function<void()> action);

    /// Gives a routing message to the core, and fires the Rx trace.
    void Hear(const m6_message& message);

    /// Reports a drop: to IP's own Drop trace, to the router's, and to the listeners.
    void ReportDrop(const CorePacket& packet, m6_drop_cause cause);

    /// The listener is told of each drop once, until the router is disposed.
    void ListenToDrops(DropListener listener)
    {
        m_dropListeners.push_back(std::move(listener));
    }

    /// As the router's Event trace, without its text. The subject may be all zeros.
    void ListenToEvents(EventListener listener)
    {
        m_eventListeners.push_back(std::move(listener));
    }

    /// While this is true, IP's Drop trace is about a drop that the listeners are also told of.
    bool IsReportingDrop() const
    {
        return m_isReportingDrop;
    }

    /// Whether it is a multicast group whose packets the protocol carries.
    bool Floods(const Ipv6Address& destination) const
    {
        return m_protocol.carries_multicast && IsWideGroup(destination);
    }

    bool Floods(const m6_addr& destination) const
    {
        return m_protocol.carries_multicast && m6_addr_is_wide_group(&destination);
    }

    /// Empty unless the packet is of the protocol's IP version.
    std::optional<IpView> View(const Packet& packet) const
    {
        return IpView::Of(packet, m_protocol.is_ipv4);
    }

    /// Whether it is a UDP datagram to one of the router's ports.
    bool IsMessage(const IpView& view) const
    {
        return m6_protocol_listens_at(&m_protocol, view.udpPort);
    }

    /// The message points into \p bytes, which are its UDP payload.
    m6_message MessageOf(const IpView& view,
                         const m6_link& link,
                         const std::vector<uint8_t>& bytes) const;

    /// Each from its IP header on, with its tags.
    std::vector<Ptr<const Packet>> GetHeldPackets() const;

    /// These two ask the protocol. They are empty until the simulation has started.
    std::optional<m6_hop> FindNextHop(const m6_addr& destination) const;
    std::vector<m6_route_info> ListRoutes() const;

    int64_t GetParameter(size_t index) const
    {
        return m_config.value[index];
    }

    const m6_config& GetConfig() const
    {
        return m_config;
    }

    /// Null until the simulation has started.
    const m6_router* GetCore() const
    {
        return m_core;
    }

    const m6_protocol& GetProtocol() const
    {
        return m_protocol;
    }

    Router& GetOwner() const
    {
        return m_owner;
    }

    IpStack& GetStack()
    {
        return *m_stack;
    }

    /// Only if the protocol routes IPv6.
    Ipv6Stack& GetIpv6Stack()
    {
        return static_cast<Ipv6Stack&>(*m_stack);
    }

    FrameReceiver& GetReceiver()
    {
        return m_receiver;
    }

    DataPath& GetDataPath()
    {
        return m_dataPath;
    }

    LocalDelivery& GetDelivery()
    {
        return m_delivery;
    }

    DeviceFeedback& GetFeedback()
    {
        return m_feedback;
    }

    Sharer& GetSharer();

    /// Called with the addresses that the protocol has given the node, the routable one first.
    std::function<void(const std::vector<Ipv6Address>&)> onAssign;
    /// Called with the former addresses that open connections still use.
    std::function<void(const std::vector<Ipv6Address>&)> onRetain;
    /// In place of IP's Rx trace, for a packet that is relayed past IP. It gets only the payload.
    std::function<void(const Packet&)> onRelayPastIp;
    /// A packet that the core delivers, hands out or forwards is discarded if this returns false.
    std::function<bool(const Packet&, bool isForwarded)> guard;

  private:
    struct Actions;

    /// The functions through which the core acts.
    m6_host MakeActions();

    /// \return false if the router is disposed
    bool BeginCall();
    void EndCall();
    /// Enter, but scheduled for later if a trace sink calls from inside the core.
    void EnterWhenFree(const std::function<void(m6_router*, m6_time)>& call);

    void Start();
    void ScheduleDeadline();
    void DescribeInterfaces(m6_time now);
    std::string NameOf(const m6_message& message) const;

    Router& m_owner;
    const m6_protocol& m_protocol;
    m6_config m_config;
    m6_router* m_core{nullptr};
    std::unique_ptr<IpStack> m_stack;
    Ptr<UniformRandomVariable> m_random;
    FrameReceiver m_receiver{*this};
    DataPath m_dataPath{*this};
    LocalDelivery m_delivery{*this};
    DeviceFeedback m_feedback{*this};
    std::unique_ptr<Sharer> m_sharer;
    std::unique_ptr<Uplink> m_uplink;
    std::vector<DropListener> m_dropListeners;
    std::vector<EventListener> m_eventListeners;
    bool m_isReportingDrop{false};
    bool m_inCore{false};
    uint32_t m_nodeId{0};
    m6_time m_now{0};
    m6_time m_wakeAt{M6_NEVER};
};

} // namespace ns3::manet6

#endif
