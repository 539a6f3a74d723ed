#include "interface-queue.h"

#include "fast-net-device.h"
#include "ideal-net-device.h"
#include "wifi-queues.h"

#include "ns3/ht-configuration.h"
#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/ipv6-queue-disc-item.h"
#include "ns3/node.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-net-device.h"

#include <limits>

namespace ns3::manet6
{

namespace
{

/// 802.11n's limits for one aggregate.
constexpr uint32_t AGGREGATE_FRAMES = 64;
constexpr double AGGREGATE_MICROSECONDS = 5484;
/// Longer than any run.
constexpr double FOR_EVER_S = 1e9;
constexpr uint32_t UNLIMITED = std::numeric_limits<int32_t>::max();

/// An item gets its IP header only when it leaves. The packet of an ARP item stays empty.
Frame
FrameOf(const QueueDiscItem& item)
{
    Ptr<Packet> packet = item.GetPacket()->Copy();
    if (const auto* ipv4 = dynamic_cast<const Ipv4QueueDiscItem*>(&item))
    {
        packet->AddHeader(ipv4->GetHeader());
    }
    else if (const auto* ipv6 = dynamic_cast<const Ipv6QueueDiscItem*>(&item))
    {
        packet->AddHeader(ipv6->GetHeader());
    }
    return {packet, item.GetProtocol(), Mac48Address::ConvertFrom(item.GetAddress())};
}

} // namespace

/// A first-in, first-out queue from which other items can be taken too.
class InterfaceQueue::Line : public versions::OpenQueue<QueueDiscItem>
{
  public:
    bool Enqueue(Ptr<QueueDiscItem> item) override
    {
        return DoEnqueue(end(), item);
    }

    Ptr<QueueDiscItem> Dequeue() override
    {
        return DoDequeue(begin());
    }

    Ptr<QueueDiscItem> Remove() override
    {
        return DoRemove(begin());
    }

    Ptr<const QueueDiscItem> Peek() const override
    {
        return DoPeek(begin());
    }

    Ptr<QueueDiscItem> DequeueNewest()
    {
        return DoDequeue(std::prev(end()));
    }

    std::vector<Frame> Recall(const Address& to, const LinkMonitor::Filter& filter)
    {
        std::vector<Frame> recalled;
        for (auto next = begin(); next != end();)
        {
            auto at = next++;
            if (Frame frame = FrameOf(**at); frame.to == to && filter(frame))
            {
                recalled.push_back(frame);
                DoDequeue(at);
            }
        }
        return recalled;
    }
};

TypeId
InterfaceQueue::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::manet6::InterfaceQueue").SetParent<QueueDisc>().SetGroupName("Manet6");
    return tid;
}

void
InterfaceQueue::Install(const Ptr<NetDevice>& device, const Settings& settings)
{
    auto queue = CreateObject<InterfaceQueue>();
    for (Line** slot : {&queue->m_urgent, &queue->m_data})
    {
        auto line = CreateObject<Line>();
        line->SetMaxSize(QueueSize(PACKETS, UNLIMITED));
        queue->AddInternalQueue(line);
        *slot = PeekPointer(line);
    }
    // One run must fill an aggregate.
    queue->SetQuota(UNLIMITED);
    queue->m_isUrgent = settings.isUrgent;
    if (auto ideal = DynamicCast<IdealNetDevice>(device))
    {
        queue->m_limit = IdealNetDevice::QUEUE_LIMIT - 1;
        queue->m_ideal = PeekPointer(LinkMonitor::Of(device));
        ideal->onIdle = [fed = PeekPointer(queue)] { fed->Run(); };
    }
    else if (auto fast = DynamicCast<FastNetDevice>(device))
    {
        queue->m_limit = fast->GetSettings().queue_limit - 1;
        queue->m_lifetime = NanoSeconds(fast->GetSettings().queue_lifetime);
        queue->m_fast = PeekPointer(fast);
        fast->LeaveQueueingTo([fed = PeekPointer(queue)] { fed->Refill(); });
    }
    else
    {
        queue->Feed(*DynamicCast<WifiNetDevice>(device), settings.dataRate);
    }
    if (settings.limit)
    {
        queue->m_limit = *settings.limit;
        queue->m_lifetime.reset();
    }
    device->GetNode()->GetObject<TrafficControlLayer>()->SetRootQueueDiscOnDevice(device, queue);
}

void
InterfaceQueue::Feed(const WifiNetDevice& device, double dataRate)
{
    for (Txop* txop : ListTxops(*DynamicCast<versions::Mac>(device.GetMac())))
    {
        Ptr<WifiMacQueue> queue = txop->GetWifiMacQueue();
        m_limit = queue->GetMaxSize().GetValue() - 1;
        m_lifetime = queue->GetMaxDelay();
        queue->SetMaxSize(QueueSize(PACKETS, UNLIMITED));
        queue->SetMaxDelay(Seconds(FOR_EVER_S));
        queue->TraceConnectWithoutContext(
            "Dequeue",
            MakeCallback(&InterfaceQueue::OnDeviceDequeue<versions::Mpdu>, this));
        m_macQueues.push_back(PeekPointer(queue));
    }
    if (device.GetHtConfiguration())
    {
        m_aggregateBytes = static_cast<uint32_t>(dataRate * AGGREGATE_MICROSECONDS / 8);
    }
}

template <typename Item>
void
InterfaceQueue::OnDeviceDequeue(Ptr<const Item>)
{
    Refill();
}

// The MAC is still busy with the frame that has left.
void
InterfaceQueue::Refill()
{
    if (GetNPackets() > 0 && m_refill.IsExpired())
    {
        m_refill = Simulator::ScheduleNow(&InterfaceQueue::Run, this);
    }
}

uint32_t
InterfaceQueue::CountInDevice() const
{
    uint32_t count = m_fast ? m_fast->CountQueued() : m_ideal ? m_ideal->GetQueued().size() : 0;
    for (const QueueBase* queue : m_macQueues)
    {
        count += queue->GetNPackets();
    }
    return count;
}

bool
InterfaceQueue::DeviceHasRoom() const
{
    uint32_t bytes = 0;
    for (const QueueBase* queue : m_macQueues)
    {
        bytes += queue->GetNBytes();
    }
    uint32_t count = CountInDevice();
    return count == 0 || (count < AGGREGATE_FRAMES && bytes < m_aggregateBytes);
}

void
InterfaceQueue::DropExpired()
{
    for (Line* line : {m_urgent, m_data})
    {
        while (m_lifetime && !line->IsEmpty() &&
               line->Peek()->GetTimeStamp() + *m_lifetime <= Simulator::Now())
        {
            DropAfterDequeue(line->Dequeue(), EXPIRED);
        }
    }
}

bool
InterfaceQueue::DoEnqueue(Ptr<QueueDiscItem> item)
{
    DropExpired();
    bool isUrgent = m_isUrgent && m_isUrgent(FrameOf(*item));
    if (GetNPackets() + CountInDevice() > m_limit)
    {
        if (!isUrgent || m_urgent->GetNPackets() >= m_limit)
        {
            DropBeforeEnqueue(item, FULL);
            return false;
        }
        // Otherwise the data is in the MAC's aggregate.
        if (!m_data->IsEmpty())
        {
            DropAfterDequeue(m_data->DequeueNewest(), FULL);
        }
    }
    return (isUrgent ? m_urgent : m_data)->Enqueue(item);
}

Ptr<QueueDiscItem>
InterfaceQueue::DoDequeue()
{
    DropExpired();
    return DeviceHasRoom() ? (m_urgent->IsEmpty() ? m_data : m_urgent)->Dequeue() : nullptr;
}

std::vector<Frame>
InterfaceQueue::Recall(const Address& to, const LinkMonitor::Filter& filter)
{
    return m_data->Recall(to, filter);
}

bool
InterfaceQueue::CheckConfig()
{
    return true;
}

void
InterfaceQueue::InitializeParams()
{
}

} // namespace ns3::manet6
