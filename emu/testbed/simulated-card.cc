#include "simulated-card.h"

#include "../../helper/scenario/wifi.h"
#include "../../model/radio/interface-queue.h"
#include "../../model/support/number-tag.h"
#include "../device/frame-digest.h"

#include "ns3/net-device-queue-interface.h"
#include "ns3/traffic-control-helper.h"

namespace ns3::manet6
{

namespace
{

/// A frame's number at its card.
struct CardTag : NumberTag<CardTag>
{
    static constexpr const char* NAME = "ns3::manet6::CardTag";
};

/// A frame's destination as its router wrote it, which the receiver's device does not tell.
struct DestinationTag : NumberTag<DestinationTag>
{
    static constexpr const char* NAME = "ns3::manet6::DestinationTag";
};

/// Marks a routing message.
struct ControlTag : NumberTag<ControlTag>
{
    static constexpr const char* NAME = "ns3::manet6::ControlTag";
};

/// A packet that has its IP header already. ns-3 never parses it.
class WholeItem : public QueueDiscItem
{
  public:
    WholeItem(const Ptr<Packet>& packet, const Address& to, const m6_link_payload& payload)
        : QueueDiscItem(packet, to, payload.ethertype)
    {
        constexpr size_t PORTS_SIZE = 4;
        if (m6_ip_parts parts{}; m6_dissect_typed_ip(&payload, &parts))
        {
            bool hasPorts = (parts.protocol == IPPROTO_UDP || parts.protocol == IPPROTO_TCP) &&
                            parts.fragment_offset == 0 && parts.upper.length >= PORTS_SIZE;
            m_flow = DigestOf({parts.source, sizeof parts.source}) +
                     2 * DigestOf({parts.dest, sizeof parts.dest}) +
                     DigestOf({parts.upper.bytes, hasPorts ? PORTS_SIZE : 0});
        }
    }

    void AddHeader() override
    {
    }

    bool Mark() override
    {
        return false;
    }

    uint32_t Hash(uint32_t perturbation) const override
    {
        return static_cast<uint32_t>(m_flow >> 32) + perturbation;
    }

  private:
    uint64_t m_flow{0};
};

} // namespace

SimulatedCard::SimulatedCard(const Json& plan, const Ptr<NetDevice>& device, Tracker& tracker)
    : m_device(device),
      m_monitor(LinkMonitor::Of(device)),
      m_queues(CreateObject<TrafficControlLayer>()),
      m_tracker(tracker),
      m_ledger(tracker.GetTables()->ledger),
      m_links(device->GetNode()->GetId(), *tracker.GetTables())
{
    if (m_monitor->Fragments())
    {
        Refuse(
            "the wifi testbed cannot follow the MAC's fragments; leave FragmentationThreshold out");
    }
    InstallQueueDisc(plan.at("radio"));
    Listen();
    Json parameters = ProtocolAt(plan, device->GetNode()->GetId()).at("parameters");
    m_monitor->ServeRouter();
    m_monitor->LimitRetries(parameters.value("LinkFeedback", true));
    m_monitor->Tune({parameters.value("BroadcastPowerCut", 0.0),
                     static_cast<uint64_t>(1e6 * parameters.value("BroadcastRate", 0.0)),
                     IsControl});
}

bool
SimulatedCard::IsControl(const Frame& frame)
{
    ControlTag tag;
    return frame.packet->PeekPacketTag(tag);
}

// The same queues as a simulated node has.
void
SimulatedCard::InstallQueueDisc(const Json& radio)
{
    m_device->GetNode()->AggregateObject(m_queues);
    InstallQueue(radio, m_device, IsControl);
    auto flowControl = m_device->GetObject<NetDeviceQueueInterface>();
    if (flowControl && !m_queues->GetRootQueueDiscOnDevice(m_device))
    {
        TrafficControlHelper::Default(flowControl->GetNTxQueues()).Install(m_device);
    }
    if (Ptr<QueueDisc> disc = m_queues->GetRootQueueDiscOnDevice(m_device))
    {
        for (const char* source : {"DropBeforeEnqueue", "DropAfterDequeue"})
        {
            disc->TraceConnectWithoutContext(source,
                                             MakeCallback(&SimulatedCard::OnQueueDiscDrop, this));
        }
    }
}

void
SimulatedCard::Listen()
{
    m_device->SetReceiveCallback(MakeCallback(&SimulatedCard::OnReceive, this));
    m_monitor->Listen(m_links.MakeListener(*m_monitor));
    auto finishAs = [this](CardReport::Kind status) {
        return [this, status](const Frame& frame) { Finish(*frame.packet, status); };
    };
    LinkListener listener;
    listener.queued = [this](const Packet& packet) {
        if (Ledger::Id copy = Ledger::CopyOf(packet); copy != Ledger::NONE)
        {
            m_ledger.Advance(copy, Ledger::Stage::DEVICE);
        }
    };
    listener.discarded = [this](const Packet& packet) { Drop(packet, Detail::FULL); };
    listener.expired = [this](const Packet& packet) { Drop(packet, Detail::EXPIRED); };
    listener.transmitted = [this](const Frame& frame) { OnTransmitted(frame); };
    listener.acked = [this](const Address& by) { OnAcked(by); };
    listener.failed = finishAs(CardReport::FAILED);
    listener.returned = finishAs(CardReport::RETURNED);
    listener.unanswered = finishAs(CardReport::GONE);
    m_monitor->Listen(listener);
}

int
SimulatedCard::Connect()
{
    std::tie(m_routerEnd, m_reports) = MakeSocketPair();
    m_toldSignals.clear();
    return m_routerEnd;
}

void
SimulatedCard::Send(m6_span frame, const Address& to, const Air::Departure& departure)
{
    m6_link_payload payload{};
    m6_dissect_ethernet(frame, &payload);
    auto packet = Create<Packet>(payload.packet.bytes, payload.packet.length);
    CardTag number;
    number.value = m_frames++;
    packet->AddPacketTag(number);
    DestinationTag destination;
    memcpy(&destination.value, frame.bytes, sizeof(Air::Mac));
    packet->AddPacketTag(destination);
    if (!departure.control.empty())
    {
        packet->AddPacketTag(ControlTag());
    }
    if (departure.copy != Ledger::NONE)
    {
        Ledger::Mark(*packet, departure.copy);
        m_ledger.Advance(departure.copy, Ledger::Stage::QUEUE_DISC);
    }
    m_pending[number.value] = {DigestOf(frame), departure, {}};
    m_queues->Send(m_device, Create<WholeItem>(packet, to, payload));
}

void
SimulatedCard::OnTransmitted(const Frame& frame)
{
    CardTag number;
    auto pending =
        frame.packet->PeekPacketTag(number) ? m_pending.find(number.value) : m_pending.end();
    if (pending == m_pending.end())
    {
        return;
    }
    const Air::Departure& departure = pending->second.departure;
    m_links.NoteTransmitted(frame);
    m_tracker.NoteOnAir(departure.copy, frame.packet->GetSize());
    if (m_tracker.GetTables()->IsMeasuring(m_device->GetNode()->GetId()))
    {
        m_tracker.NoteControl(departure.control, frame.packet->GetSize());
    }
    if (Mac48Address::ConvertFrom(frame.to).IsGroup())
    {
        Finish(*frame.packet, CardReport::GONE);
    }
    else
    {
        pending->second.awaited = frame.to;
    }
}

void
SimulatedCard::OnAcked(const Address& by)
{
    auto oldest = std::find_if(m_pending.begin(), m_pending.end(), [&](const auto& each) {
        return each.second.awaited == by;
    });
    CardReport report{CardReport::ACKED};
    Air::Mac mac = Air::MacOf(m_tracker.GetTables()->directory.FindKnown(by).value_or(0));
    std::copy(mac.begin(), mac.end(), report.mac);
    // ns-3 may have reported the frame as expired while it was on the air.
    if (oldest != m_pending.end())
    {
        report.digest = oldest->second.digest;
        m_pending.erase(oldest);
    }
    Tell(report);
    onStatus();
}

void
SimulatedCard::OnQueueDiscDrop(Ptr<const QueueDiscItem> item, const char* reason)
{
    Drop(*item->GetPacket(), InterfaceQueue::MeansExpired(reason) ? Detail::EXPIRED : Detail::FULL);
}

void
SimulatedCard::Drop(const Packet& packet, Detail detail)
{
    if (Ledger::Id copy = Ledger::CopyOf(packet); copy != Ledger::NONE)
    {
        m_ledger.Drop(copy, {Outcome::QUEUE, detail});
    }
    Finish(packet, CardReport::GONE);
}

void
SimulatedCard::Finish(const Packet& packet, CardReport::Kind status)
{
    CardTag number;
    if (auto pending = packet.PeekPacketTag(number) ? m_pending.extract(number.value)
                                                    : decltype(m_pending)::node_type())
    {
        Tell({status, 0, {}, pending.mapped().digest});
        if (status != CardReport::GONE)
        {
            onStatus();
        }
    }
}

bool
SimulatedCard::OnReceive(Ptr<NetDevice>,
                         Ptr<const Packet> packet,
                         uint16_t protocol,
                         const Address& from)
{
    DestinationTag to;
    packet->PeekPacketTag(to);
    onReceive({packet, protocol, MacFrom(reinterpret_cast<const uint8_t*>(&to.value))}, from);
    return true;
}

void
SimulatedCard::TellSignal(const Address& from, const uint8_t* mac)
{
    if (auto signal = m_monitor->GetSignal(from))
    {
        CardReport report{CardReport::SIGNAL,
                          static_cast<int8_t>(std::clamp(std::round(*signal), -128.0, -1.0))};
        std::copy_n(mac, sizeof report.mac, report.mac);
        if (std::exchange(m_toldSignals[from], report.dbm) != report.dbm)
        {
            Tell(report);
        }
    }
}

void
SimulatedCard::Tell(const CardReport& report) const
{
    if (m_reports >= 0)
    {
        send(m_reports, &report, sizeof report, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
}

void
SimulatedCard::MarkWaiting() const
{
    for (const Frame& frame : m_monitor->GetQueued())
    {
        if (Ledger::Id copy = Ledger::CopyOf(*frame.packet); copy != Ledger::NONE)
        {
            m_ledger.MarkWaiting(copy, Detail::QUEUED);
        }
    }
}

} // namespace ns3::manet6
