#include "wifi-medium.h"

#include "../../helper/recorder/airtime-probe.h"
#include "../../helper/scenario/cck-shortcut.h"
#include "../../helper/scenario/radio.h"
#include "../../model/radio/ideal-net-device.h"

#include "ns3/wifi-mac-queue.h"

#include <sys/prctl.h>

namespace ns3::manet6
{

namespace
{

/// The MAC's events are microseconds apart, and Linux would wake us up to 50 µs late.
constexpr int TIMER_SLACK_NS = 1000;
/// Once the radio is this far behind the clock, it no longer waits for a router.
constexpr int64_t LONGEST_PAUSE_MS = 5;

/// The queue that a simulated node of this plan has.
Json
DescribeQueue(const Json& plan)
{
    const Json& radio = plan.at("radio");
    Json queue = {{"frames", IdealNetDevice::QUEUE_LIMIT},
                  {"routing_first", radio.value("routing_first", false)}};
    if (radio.contains("queue"))
    {
        queue["frames"] = radio["queue"].get<uint32_t>() + 1;
    }
    else if (!NameEngine(plan).is_null())
    {
        auto usual = CreateObject<WifiMacQueue>();
        queue["lifetime_s"] = usual->GetMaxDelay().GetSeconds();
        if (usual->GetMaxSize().GetUnit() == PACKETS)
        {
            queue["frames"] = usual->GetMaxSize().GetValue();
        }
    }
    return queue;
}

} // namespace

WifiMedium::WifiMedium(const Json& plan,
                       const World& world,
                       const Namespaces& namespaces,
                       Air& air,
                       RealTime& clock)
    : m_world(world),
      m_air(air),
      m_clock(clock),
      m_isDaemon(IsDaemon(plan)),
      m_queue(DescribeQueue(plan)),
      m_ports(world.GetDevices().GetN(), namespaces)
{
    if (TakesShortcut(plan, "cck"))
    {
        EnableCckShortcut();
    }
    prctl(PR_SET_TIMERSLACK, TIMER_SLACK_NS);
    m_streams = {{"seed", plan.at("seed")},
                 {"first", world.GetRadio().AssignStreams(0)},
                 {"nodes", world.GetDevices().GetN()}};
    air.GetRouters().onReport.emplace_back([this](const Report& report) {
        if (auto awaited = m_awaited.find(report.node); report.kind == Report::IDLE &&
                                                        awaited != m_awaited.end() &&
                                                        awaited->second == report.value)
        {
            m_awaited.erase(awaited);
        }
    });
    const std::shared_ptr<Tables>& tables = air.GetTracker().GetTables();
    tables->isControl = SimulatedCard::IsControl;
    for (uint32_t node = 0; node < world.GetDevices().GetN(); node++)
    {
        Ptr<NetDevice> device = world.GetDevices().Get(node);
        tables->directory.Assign(device->GetAddress(), node);
        m_cards.emplace_back(plan, device, air.GetTracker());
        m_cards.back().onReceive = [this, node](const Frame& frame, const Address& from) {
            Receive(node, frame, from);
        };
        m_cards.back().onStatus = [this, node] { NoteInput(node); };
        AirtimeProbe::Install(*device->GetNode(), tables);
    }
}

Json
WifiMedium::PrepareForRouter(uint32_t node)
{
    m_streams["node"] = node;
    // The routers start with the clock, as in a simulation.
    return m_isDaemon ? Json::object()
                      : Json{{"card_fd", m_cards[node].Connect()},
                             {"hold", true},
                             {"streams", m_streams},
                             {"queue", m_queue}};
}

// A kernel that forwards for a daemon has done so by now, and its frame only needs to be read.
void
WifiMedium::NoteInput(uint32_t node)
{
    if (!m_air.IsOpen())
    {
        return;
    }
    if (!m_isDaemon && node < m_cards.size() && m_world.GetLinks()->IsOn(node))
    {
        m_cards[node].AskWhenIdle(m_awaited[node] = ++m_questions);
    }
    if (!std::exchange(m_isPausing, true))
    {
        Simulator::ScheduleNow([this] {
            m_clock.Pause([this] { return !m_awaited.empty(); }, MilliSeconds(LONGEST_PAUSE_MS));
            m_awaited.clear();
            m_isPausing = false;
        });
    }
}

Inputs
WifiMedium::GetInputs()
{
    return m_ports.GetInputs([this](uint32_t sender, m6_span frame, const auto& payload) {
        Send(sender, frame, payload);
    });
}

void
WifiMedium::Send(uint32_t sender, m6_span frame, const m6_link_payload& payload)
{
    Mac48Address to = MacFrom(frame.bytes);
    auto departure = m_air.Admit(sender, payload, to.IsGroup());
    if (!departure || !m_air.IsOpen())
    {
        return;
    }
    if (auto receiver = m_air.NodeOf(frame.bytes))
    {
        to = Mac48Address::ConvertFrom(m_world.GetDevices().Get(*receiver)->GetAddress());
    }
    m_cards[sender].Send(frame, to, *departure);
}

void
WifiMedium::Receive(uint32_t receiver, const Frame& frame, const Address& from)
{
    Tracker& tracker = m_air.GetTracker();
    uint32_t sender = tracker.GetTables()->directory.FindKnown(from).value_or(receiver);
    std::vector<uint8_t> bytes(M6_ETHERNET_HEADER + frame.packet->GetSize());
    Air::Mac source = Air::MacOf(sender);
    frame.to.CopyTo(bytes.data());
    std::copy(source.begin(), source.end(), bytes.begin() + source.size());
    bytes[M6_ETHERNET_HEADER - 2] = frame.protocol >> 8;
    bytes[M6_ETHERNET_HEADER - 1] = frame.protocol & 0xff;
    frame.packet->CopyData(&bytes[M6_ETHERNET_HEADER], frame.packet->GetSize());
    m6_span whole{bytes.data(), bytes.size()};

    m_cards[receiver].TellSignal(from, source.data());
    m_ports.Deliver(receiver, whole);
    NoteInput(receiver);
    if (auto label = tracker.GetDissector().Identify(m6_span_skip(whole, M6_ETHERNET_HEADER)))
    {
        tracker.NoteArrival(Ledger::CopyOf(*frame.packet), receiver, *label);
    }
}

void
WifiMedium::End()
{
    for (const SimulatedCard& card : m_cards)
    {
        card.MarkWaiting();
    }
}

void
WifiMedium::AddTo(Results& results) const
{
    results.airtime = AirtimeProbe::Sum(m_world.GetLinks()->GetNodes());
}

} // namespace ns3::manet6
