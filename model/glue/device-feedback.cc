#include "device-feedback.h"

#include "../radio/interface-queue.h"
#include "../support/warning.h"
#include "core-host.h"

#include "ns3/pointer.h"
#include "ns3/queue-disc.h"
#include "ns3/queue.h"

#include <cmath>

namespace ns3::manet6
{

namespace
{

/// By name, because the module does not link ns-3's library for real devices.
bool
IsRealDevice(const TypeId& device)
{
    TypeId real;
    return TypeId::LookupByNameFailSafe("ns3::FdNetDevice", &real) &&
           (device == real || device.IsChildOf(real));
}

Ptr<QueueDisc>
QueueDiscOf(const IpStack& stack, uint32_t interface)
{
    return stack.GetNode()->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(
        stack.GetDevice(interface));
}

} // namespace

void
DeviceFeedback::Dispose()
{
    m_monitors = {};
    m_queueCounters.clear();
}

bool
DeviceFeedback::ReportsFailures(uint32_t interface)
{
    if (const LinkMonitor* monitor = GetMonitor(interface); monitor && monitor->ReportsFailures())
    {
        return true;
    }
    // For a real interface, `status` shows this instead.
    TypeId device = m_host.GetStack().GetDevice(interface)->GetInstanceTypeId();
    if (m_host.GetParameter(M6_LINK_FEEDBACK) != 0 && m_host.GetProtocol().port != 0 &&
        !IsRealDevice(device))
    {
        WarnOnce("this " + device.GetName() +
                 " reports no failed frames, so its router finds broken links by hellos");
    }
    return false;
}

void
DeviceFeedback::TuneDevices()
{
    BroadcastTuning tuning;
    tuning.powerCut = static_cast<double>(m_host.GetParameter(M6_BROADCAST_POWER_CUT)) / M6_ONE;
    tuning.rate = static_cast<uint64_t>(m_host.GetParameter(M6_BROADCAST_RATE));
    tuning.isMessage = [this](const Frame& frame) {
        auto view = View(frame);
        return view && m_host.IsMessage(*view);
    };
    for (const auto& slot : m_monitors)
    {
        if (Ptr<LinkMonitor> monitor = slot.value_or(nullptr))
        {
            monitor->Tune(tuning);
            monitor->LimitRetries(m_host.GetParameter(M6_LINK_FEEDBACK) != 0);
        }
    }
}

LinkMonitor*
DeviceFeedback::GetMonitor(uint32_t interface)
{
    std::optional<Ptr<LinkMonitor>>& slot = m_monitors.at(interface);
    if (!slot && slot.emplace(LinkMonitor::Of(m_host.GetStack().GetDevice(interface))))
    {
        LinkListener listener;
        listener.acked = [this, interface](const Address& to) {
            m6_link link = ToCore(interface, to);
            m_host.Enter(
                [&](m6_router* core, m6_time now) { m6_router_frame_acked(core, &link, now); });
        };
        // The MAC is still busy with the frame. The event runs before the MAC next sends.
        auto takeBack = [this, interface](bool blamesLink) {
            return [this, interface, blamesLink](const Frame& frame) {
                m_host.Schedule(Time(0), [this, interface, blamesLink, frame] {
                    OnFailure(ToCore(interface, frame.to), frame, blamesLink);
                });
            };
        };
        listener.failed = takeBack(true);
        listener.returned = takeBack(false);
        (*slot)->Listen(listener);
        (*slot)->ServeRouter();
    }
    return PeekPointer(*slot);
}

void
DeviceFeedback::TellSignal(const m6_link& link, const Address& from)
{
    const LinkMonitor* monitor = GetMonitor(link.iface);
    if (auto signal = monitor ? monitor->GetSignal(from) : std::nullopt)
    {
        auto dbm = static_cast<int8_t>(std::clamp(std::round(*signal), -128.0, -1.0));
        m_host.Enter(
            [&](m6_router* core, m6_time now) { m6_router_signal(core, &link, dbm, now); });
    }
}

std::optional<IpView>
DeviceFeedback::View(const Frame& frame) const
{
    return frame.protocol == EthertypeOf(m_host.GetProtocol()) ? m_host.View(*frame.packet)
                                                               : std::nullopt;
}

bool
DeviceFeedback::IsData(const IpView& view) const
{
    return !m_host.IsMessage(view) && !view.IsNeighborDiscovery() &&
           m6_addr_is_routable(&view.dest);
}

void
DeviceFeedback::OnFailure(const m6_link& link, const Frame& frame, bool blamesLink)
{
    ProfileScope scope(Part::ROUTING);
    auto view = knowsArrivals && frame.hasArrived ? std::nullopt : View(frame);
    m_host.Enter([&](m6_router* core, m6_time now) {
        if (view && m_host.IsMessage(*view))
        {
            std::vector<uint8_t> bytes = view->ReadDatagram(*frame.packet);
            m6_message message = m_host.MessageOf(*view, link, bytes);
            (blamesLink ? m6_router_message_failed
                        : m6_router_message_returned)(core, &message, now);
        }
        else if (view && IsData(*view))
        {
            auto packet =
                CorePacket::FromFrame(*frame.packet, m_host.GetStack().GetNode()->GetId());
            (blamesLink ? m6_router_packet_failed
                        : m6_router_packet_returned)(core, packet.release(), &link, now);
        }
        else if (blamesLink)
        {
            m6_router_frame_failed(core, &link, now);
        }
    });
}

m6_packet*
DeviceFeedback::Recall(const m6_link& link)
{
    LinkMonitor* monitor = GetMonitor(link.iface);
    if (!monitor)
    {
        return nullptr;
    }
    auto isData = [this](const Frame& frame) {
        auto view = View(frame);
        return view && IsData(*view);
    };
    const IpStack& stack = m_host.GetStack();
    Address own = stack.GetDevice(link.iface)->GetAddress();

    std::vector<Frame> frames = monitor->Recall(FromCore(link, own), isData);
    if (auto queue = DynamicCast<InterfaceQueue>(QueueDiscOf(stack, link.iface)))
    {
        std::vector<Frame> behind = queue->Recall(FromCore(link, own), isData);
        frames.insert(frames.end(), behind.begin(), behind.end());
    }

    m6_packet* first = nullptr;
    m6_packet** end = &first;
    for (const Frame& frame : frames)
    {
        *end = CorePacket::FromFrame(*frame.packet, stack.GetNode()->GetId()).release();
        end = &(*end)->next;
    }
    return first;
}

bool
DeviceFeedback::IsBusy(uint32_t interface)
{
    const LinkMonitor* monitor = GetMonitor(interface);
    return monitor && monitor->HasQueued();
}

int
DeviceFeedback::CountInDevice(uint32_t interface)
{
    if (auto counter = m_queueCounters.find(interface); counter != m_queueCounters.end())
    {
        return counter->second();
    }
    if (const LinkMonitor* monitor = GetMonitor(interface))
    {
        return static_cast<int>(monitor->GetQueued().size());
    }
    // ns-3's wired devices all show their queue under this name.
    PointerValue queue;
    m_host.GetStack().GetDevice(interface)->GetAttributeFailSafe("TxQueue", queue);
    return queue.Get<QueueBase>() ? static_cast<int>(queue.Get<QueueBase>()->GetNPackets()) : -1;
}

int
DeviceFeedback::GetQueueLength(uint32_t interface)
{
    const IpStack& stack = m_host.GetStack();
    // A protocol may ask while it stops, when the node is being disposed.
    int inDevice = stack.IsAttached() ? CountInDevice(interface) : -1;
    if (inDevice < 0)
    {
        return -1;
    }
    Ptr<QueueDisc> disc = QueueDiscOf(stack, interface);
    return inDevice + (disc ? static_cast<int>(disc->GetNPackets()) : 0);
}

} // namespace ns3::manet6
