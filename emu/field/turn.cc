#include "turn.h"

#include "../../helper/scenario/hop-limit.h"
#include "common-start.h"

#include "ns3/simulator.h"

#include <sys/timerfd.h>

namespace ns3::manet6
{

namespace
{

constexpr long TICK_NS = 20'000'000;
/// A laptop listens for this long before it trusts its own clock to start.
constexpr auto LEAST_LISTENING = std::chrono::milliseconds(600);
/// A smaller change of the start is not worth a line.
constexpr double LEAST_TOLD_S = 0.5;
/// A cue that is older than this is of no use any more.
constexpr double STALE_CUE_S = 3;

std::vector<uint32_t>
ListLocalHosts(const Json& plan)
{
    uint32_t node = plan.at("field").at("node");
    const Json& gateways = plan.at("gateways");
    return std::count(gateways.begin(), gateways.end(), node) > 0
               ? std::vector<uint32_t>{node, static_cast<uint32_t>(plan.at("tracks").size())}
               : std::vector{node};
}

Descriptor
StartTimer()
{
    Descriptor timer(timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC));
    itimerspec period{{0, TICK_NS}, {0, TICK_NS}};
    Require(timerfd_settime(timer, 0, &period, nullptr) == 0, "start", "a timer");
    return timer;
}

} // namespace

Turn::Turn(const Json& plan, const std::filesystem::path& folder, RealTime& clock, int stopSignals)
    : World(plan),
      m_plan(plan),
      m_field(plan.at("field")),
      m_folder(folder),
      m_node(m_field.at("node")),
      m_clock(clock),
      m_time(m_field.at("start_unix")),
      m_log(plan, m_time),
      m_namespaces(ListLocalHosts(plan),
                   IsDaemon(plan) ? std::nullopt : std::optional(m_node),
                   false),
      m_routers(plan, *this, m_namespaces, folder, m_log),
      m_bridge(IsDaemon(plan)
                   ? std::optional<DaemonBridge>(std::in_place, plan, m_namespaces, m_log)
                   : std::nullopt),
      m_wires(*this, m_namespaces, m_routers, m_log),
      m_timer(StartTimer()),
      m_inputs(m_wires.GetInputs())
{
    int card = static_cast<int>(if_nametoindex(m_field.at("interface").get<std::string>().c_str()));
    m_prober.emplace(plan, card, m_time, m_log);
    m_prober->onProbe = [this](auto... each) { OnProbe(each...); };
    m_prober->onSignal = [this](uint32_t node, double dbm) { m_heard->NoteSignal(node, dbm); };
    m_log.onUnicast = [this](auto... each) { OnUnicast(each...); };
    m_routers.onReport.emplace_back([this](const Report& report) { OnReport(report); });

    m_inputs.emplace_back(m_routers.GetReports(), [this] { m_routers.ReadReports(); });
    m_inputs.emplace_back(m_prober->GetDescriptor(), [this] { m_prober->Read(); });
    m_inputs.emplace_back(m_timer, [this] { Tick(); });
    m_inputs.emplace_back(stopSignals, [this] {
        m_isInterrupted = true;
        Simulator::Stop();
    });
    if (m_bridge)
    {
        m_inputs.emplace_back(m_bridge->GetCard(), [this] { m_bridge->ReadCard(); });
        m_inputs.emplace_back(m_bridge->GetTap(), [this] { m_bridge->ReadTap(); });
    }
    for (const auto& [fd, serve] : m_inputs)
    {
        clock.Watch(fd, serve);
    }
    for (const Json& flow : plan.at("flows"))
    {
        m_flows
            .emplace_back(flow, m_flows.size(), *this, m_namespaces, m_log, clock, IsDaemon(plan));
    }
    Simulator::Stop(TimeOf(plan.at("duration")));
}

void
Turn::OnPower(uint32_t node, bool on, bool isRestart)
{
    if (node != m_node)
    {
        return;
    }
    if (!on)
    {
        SetListening(false);
        m_routers.Stop(node);
        return;
    }
    // A daemon's interface is the bridge's tap, which joins no cell.
    Json settings = m_bridge ? Json::object() : m_field.at("router");
    settings.update({{"reports_frames", true}, {"hold", !m_isRunning}});
    m_routers.Start(node, settings, isRestart);
    if (m_bridge && m_isRunning)
    {
        SetListening(true);
    }
}

void
Turn::SetListening(bool isListening)
{
    if (std::exchange(m_isListening, isListening) != isListening)
    {
        m_log.Write(isListening ? "on" : "off");
    }
    if (m_bridge)
    {
        m_bridge->isOpen = isListening;
    }
}

// What is set here belongs to the router's virtual interface, and goes away with it.
void
Turn::OnReport(const Report& report)
{
    if (report.kind != Report::READY || !GetLinks()->IsOn(m_node))
    {
        return;
    }
    int port = static_cast<int>(if_nametoindex(report.name));
    // The laptop's own default route must not take the flows to the real internet.
    if (!GetGateways().empty() && !IsGateway(m_node))
    {
        m6_address_add_host_route(port, ToCore(GetInternetAddress()).bytes);
    }
    m6_interface_set_option(port,
                            "ipv6",
                            "hop_limit",
                            m_plan.at("scenario").value("hop_limit", int{DEFAULT_HOP_LIMIT}));
    if (m_isRunning)
    {
        SetListening(true);
    }
}

void
Turn::OnProbe(const Probe& probe, const Mac48Address& from, bool isBroadcast)
{
    if (Daemon* daemon = m_routers.GetDaemon())
    {
        daemon->AddNeighbor(probe.node, from);
    }
    uint32_t turn = m_field.at("turn");
    if (m_isRunning)
    {
        if (isBroadcast && probe.isRunning && probe.turn == turn)
        {
            m_heard->NoteBroadcast(probe, m_time.Read());
        }
        return;
    }
    double seconds = FindPostponement(probe, turn, m_time.Read(), m_field.at("period"));
    m_time.Postpone(seconds);
    if (std::abs(seconds) >= LEAST_TOLD_S)
    {
        Say("node " + std::to_string(probe.node) + "'s clock differs, so this laptop starts " +
            InSeconds(std::abs(seconds)) + (seconds > 0 ? " later" : " sooner"));
    }
    if (probe.isRunning && probe.turn >= turn && m_readyAt)
    {
        m_readyAt = Instant();
    }
}

void
Turn::OnUnicast(const Mac48Address& peer, bool isOut, size_t bytes)
{
    auto node = m_prober->FindNode(peer);
    if (node && CountsAsUnicast(bytes, m_field.at("probe_bytes")))
    {
        isOut ? m_prober->NoteUnicastTo(peer) : m_heard->NoteUnicast(*node);
    }
}

void
Turn::Tick()
{
    uint64_t ticks = 0;
    if (read(m_timer, &ticks, sizeof ticks) < 0)
    {
        return;
    }
    m_routers.Reap();
    if (m_isRunning ? m_isListening : m_readyAt.has_value())
    {
        m_prober->Tick(m_isRunning);
    }
    TellCues();
    if (!m_isRunning)
    {
        return;
    }
    m_heard->Tick(m_time.Read(), false);
    if (m_time.Read() >= m_syncAt)
    {
        m_syncAt = m_time.Read() + 1;
        LogBytesRead();
        m_log.Sync();
    }
}

void
Turn::TellCues()
{
    const Json& cues = m_field.at("cues");
    double now = m_time.Read();
    for (; m_nextCue < cues.size() && cues[m_nextCue].at(0) <= now; m_nextCue++)
    {
        // The start may still be postponed.
        if (!m_isRunning && cues[m_nextCue][0] >= 0)
        {
            return;
        }
        if (cues[m_nextCue][0] > now - STALE_CUE_S || cues[m_nextCue][0] >= 0)
        {
            Say(cues[m_nextCue].at(1).get<std::string>() + (isatty(STDERR_FILENO) ? "\a" : ""));
        }
    }
}

// This record also shows that the laptop was still logging while its router was off.
void
Turn::LogBytesRead()
{
    Json bytes = Json::object();
    for (size_t flow = 0; flow < m_flows.size(); flow++)
    {
        if (m_flows[flow].GetBytesDelivered() > 0)
        {
            bytes[std::to_string(flow)] = m_flows[flow].GetBytesDelivered();
        }
    }
    m_log.Write("alive", {{"bytes_read", bytes}});
}

bool
Turn::ServeUntil(const std::function<bool()>& done)
{
    std::vector<pollfd> descriptors;
    for (const auto& [fd, serve] : m_inputs)
    {
        descriptors.push_back({fd, POLLIN, 0});
    }
    while (!m_isInterrupted && !done())
    {
        double left = -m_time.Read();
        poll(descriptors.data(),
             descriptors.size(),
             left > 0 && left < 1 ? static_cast<int>(left * 1e3) : -1);
        for (size_t i = 0; i < descriptors.size(); i++)
        {
            if (descriptors[i].revents != 0)
            {
                m_inputs[i].second();
            }
        }
    }
    return !m_isInterrupted;
}

bool
Turn::AwaitStart()
{
    OnPower(m_node, true, false);
    if (!ServeUntil([this] { return m_routers.AreAllReady(); }))
    {
        return false;
    }
    m_readyAt = Instant::clock::now();
    return ServeUntil([this] {
        return m_time.Read() >= 0 && Instant::clock::now() >= *m_readyAt + LEAST_LISTENING;
    });
}

void
Turn::Measure()
{
    double joinedAt = m_time.Read();
    if (joinedAt >= LEAST_TOLD_S)
    {
        Say("warning: this laptop joins the turn " + InSeconds(joinedAt) + " late");
        for (KernelFlow& flow : m_flows)
        {
            flow.SkipUntil(TimeOf(joinedAt));
        }
    }
    m_log.Open(m_folder / "log.jsonl", m_prober->GetMac(), m_prober->IsWifi());
    m_heard.emplace(m_folder / "links.csv", m_node, joinedAt);
    m_isRunning = true;
    SetListening(true);
    m_routers.Begin(m_time.GetZero());
    m_clock.Run(m_time.GetZero());
    m_routers.ReadReports();
    for (KernelFlow& flow : m_flows)
    {
        flow.Read();
    }
    LogBytesRead();
    m_heard->Tick(std::min<double>(m_time.Read(), m_plan.at("duration")), true);
}

void
Turn::Finish(const std::string& problem)
{
    constexpr auto GRACE = std::chrono::seconds(10);
    m_log.End();
    m_routers.StopAll();
    for (Instant end = Instant::clock::now() + GRACE;
         problem.empty() && !m_routers.HaveAllEnded() && Instant::clock::now() < end;
         poll(nullptr, 0, 2))
    {
        m_routers.ReadReports();
        m_routers.Reap();
    }
    m_routers.ReadReports();
    Findings findings;
    findings.maxLag = m_clock.GetMaxLag();
    m_routers.AddTo(findings);
    Json last = {{"counters", findings.counters},
                 {"facts", findings.facts.emplace(m_node, Json::object()).first->second},
                 {"max_lag_s", findings.maxLag->GetSeconds()},
                 {"problem", m_isInterrupted ? "it was interrupted" : problem}};
    if (problem.empty())
    {
        last["cpu_s"] = findings.routerCosts[m_node].cpuSeconds;
        last["peak_mb"] = findings.routerCosts[m_node].peakMegabytes;
    }
    m_log.Close(last);
}

bool
Turn::Run()
{
    if (!AwaitStart())
    {
        return false;
    }
    if (m_time.Read() >= m_plan.at("duration"))
    {
        Say("warning: the others have already ended this turn");
        return true;
    }
    try
    {
        Measure();
        if (!m_isInterrupted)
        {
            m_routers.Reap();
            m_routers.RequireDaemonMessages(m_log.GetControlNames(), m_node);
        }
    }
    catch (const std::exception& error)
    {
        std::string problem = error.what();
        Finish(problem.substr(0, problem.find(';')));
        throw;
    }
    Finish("");
    return !m_isInterrupted;
}

} // namespace ns3::manet6
