#include "ideal-net-device.h"

#include "../support/lambda-event.h"
#include "../support/profile-scope.h"

#include "ns3/ethernet-header.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/trace-helper.h"

namespace ns3::manet6
{

namespace
{

/// The same as in ns-3's wifi, so that the radios differ only in the MAC.
constexpr uint16_t MTU = 2296;

bool
IsGroup(const Address& address)
{
    return Mac48Address::ConvertFrom(address).IsGroup();
}

} // namespace

class IdealNetDevice::Monitor : public LinkMonitor
{
  public:
    explicit Monitor(IdealNetDevice* device)
        : m_device(device)
    {
    }

    std::vector<Frame> Recall(const Address& to, const Filter& filter) override
    {
        std::deque<Frame>& frames = m_device->m_frames;
        auto recalled = std::stable_partition(
            frames.begin() + (m_device->m_busy ? 1 : 0),
            frames.end(),
            [&](const Frame& frame) { return frame.to != to || !filter(frame); });
        std::vector<Frame> result(recalled, frames.end());
        frames.erase(recalled, frames.end());
        return result;
    }

    std::vector<Frame> GetQueued() const override
    {
        return {m_device->m_frames.begin(), m_device->m_frames.end()};
    }

    bool HasQueued() const override
    {
        return !m_device->m_frames.empty();
    }

    std::optional<double> GetSignal(const Address& from) const override
    {
        const IdealMedium& medium = *m_device->m_medium;
        auto sender =
            medium.links->HasTopology() ? medium.byAddress.find(from) : medium.byAddress.end();
        return sender == medium.byAddress.end()
                   ? std::nullopt
                   : medium.links->GetSignal(sender->second->GetNode()->GetId(),
                                             m_device->GetNode()->GetId());
    }

  private:
    IdealNetDevice* m_device;
};

TypeId
IdealNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::manet6::IdealNetDevice").SetParent<SimpleNetDevice>().SetGroupName("Manet6");
    return tid;
}

Ptr<IdealNetDevice>
IdealNetDevice::Install(const Ptr<Node>& node, const Ptr<IdealMedium>& medium)
{
    auto device = CreateObject<IdealNetDevice>();
    auto monitor = CreateObject<Monitor>(PeekPointer(device));
    device->m_medium = medium;
    device->m_monitor = PeekPointer(monitor);
    device->AggregateObject(monitor);
    device->SetAddress(Mac48Address::Allocate());
    device->SetMtu(MTU);
    node->AddDevice(device);
    medium->byNode.resize(std::max<size_t>(medium->byNode.size(), node->GetId() + 1));
    medium->byNode[node->GetId()] = PeekPointer(device);
    medium->byAddress[device->GetAddress()] = PeekPointer(device);
    return device;
}

void
IdealNetDevice::DoDispose()
{
    m_medium = nullptr;
    m_frames.clear();
    m_pcap = nullptr;
    onAir = nullptr;
    onIdle = nullptr;
    SimpleNetDevice::DoDispose();
}

void
IdealNetDevice::EnablePcap(const std::string& fileName)
{
    m_pcap = PcapHelper().CreateFile(fileName, std::ios::out, PcapHelper::DLT_EN10MB);
}

bool
IdealNetDevice::SupportsSendFrom() const
{
    return false;
}

bool
IdealNetDevice::IsLinkUp() const
{
    return true;
}

bool
IdealNetDevice::Send(Ptr<Packet> packet, const Address& to, uint16_t protocol)
{
    m_monitor->Tell(&LinkListener::queued, *packet);
    if (m_frames.size() >= QUEUE_LIMIT)
    {
        m_monitor->Tell(&LinkListener::discarded, *packet);
        return false;
    }
    // ARP's addresses have no type, and would not be found among the typed ones.
    m_frames.push_back({packet, protocol, Mac48Address::ConvertFrom(to)});
    BeginFrame();
    return true;
}

void
IdealNetDevice::BeginFrame()
{
    if (m_frames.empty() && onIdle)
    {
        onIdle();
    }
    if (m_busy || m_frames.empty())
    {
        return;
    }
    Frame& frame = m_frames.front();
    double rate = IsGroup(frame.to) ? m_medium->broadcastRate : m_medium->dataRate;
    m_busy = true;
    Capture(frame, GetAddress());
    const LinkMap& links = *m_medium->links;
    IdealNetDevice* receiver = links.HasTopology() ? FindReceiver(frame) : nullptr;
    m_exchange = receiver ? DrawExchange(links,
                                         GetNode()->GetId(),
                                         receiver->GetNode()->GetId(),
                                         [this] { return Draw(); })
                          : Exchange{1};
    frame.attempts = m_exchange.attempts;
    m_monitor->Tell(&LinkListener::transmitted, frame);
    Time airtime = Seconds(frame.packet->GetSize() * 8 / (rate * 1e6)) * m_exchange.attempts;
    if (onAir)
    {
        onAir(frame, airtime);
    }
    Simulator::Schedule(airtime, &IdealNetDevice::EndFrame, this);
}

IdealNetDevice*
IdealNetDevice::FindReceiver(const Frame& frame) const
{
    auto found = m_medium->byAddress.find(frame.to);
    return found == m_medium->byAddress.end() ? nullptr : found->second;
}

double
IdealNetDevice::Draw() const
{
    if (!m_medium->random)
    {
        m_medium->random = CreateObject<UniformRandomVariable>();
    }
    return m_medium->random->GetValue();
}

int64_t
IdealNetDevice::AssignStreams(int64_t stream)
{
    if (!m_medium->links->HasTopology())
    {
        return 0;
    }
    m_medium->random = CreateObject<UniformRandomVariable>();
    m_medium->random->SetStream(stream);
    return 1;
}

void
IdealNetDevice::EndFrame()
{
    ProfileScope scope(Part::CHANNEL);
    const LinkMap& links = *m_medium->links;
    uint32_t self = GetNode()->GetId();
    Frame frame = m_frames.front();
    m_frames.pop_front();
    m_busy = false;

    if (IsGroup(frame.to))
    {
        for (uint32_t listener : links.GetListeners(self))
        {
            if (!links.HasTopology() || Draw() < links.GetDelivery(self, listener))
            {
                DeliverTo(listener, frame);
            }
        }
    }
    else
    {
        IdealNetDevice* receiver = FindReceiver(frame);
        uint32_t other = receiver ? receiver->GetNode()->GetId() : self;
        bool isListed = links.HasTopology();
        // Over a one-way link the frame arrives and still fails, as it does when an ACK is lost.
        if (receiver && (isListed ? m_exchange.arrived : links.HearsBroadcasts(self, other)))
        {
            DeliverTo(other, frame);
        }
        if (receiver && (isListed ? m_exchange.acked : links.IsUsable(self, other)))
        {
            m_monitor->Tell(&LinkListener::acked, frame.to);
        }
        else
        {
            frame.hasArrived = isListed && m_exchange.arrived;
            m_monitor->Tell(&LinkListener::failed, frame);
        }
    }
    // After the router has acted on a failure.
    Simulator::ScheduleNow(&IdealNetDevice::BeginFrame, this);
}

void
IdealNetDevice::DeliverTo(uint32_t node, const Frame& frame) const
{
    IdealNetDevice& receiver = *m_medium->byNode.at(node);
    RunOnNode(node, Time(0), [&receiver, frame, from = GetAddress()] {
        receiver.Capture(frame, from);
        receiver.Receive(frame.packet->Copy(),
                         frame.protocol,
                         Mac48Address::ConvertFrom(frame.to),
                         Mac48Address::ConvertFrom(from));
    });
}

void
IdealNetDevice::Capture(const Frame& frame, const Address& from) const
{
    if (m_pcap)
    {
        EthernetHeader header(false);
        header.SetSource(Mac48Address::ConvertFrom(from));
        header.SetDestination(Mac48Address::ConvertFrom(frame.to));
        header.SetLengthType(frame.protocol);
        m_pcap->Write(Simulator::Now(), header, frame.packet);
    }
}

} // namespace ns3::manet6
