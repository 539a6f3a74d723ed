#include "routers.h"

#include "../../helper/scenario/process-cost.h"

#include <csignal>
#include <fcntl.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <thread>

namespace ns3::manet6
{

namespace
{

/// After a failure, how long the other routers may take to end before they are killed.
constexpr auto GRACE = std::chrono::seconds(5);
/// The supervisor adds this to the signal that has ended a daemon.
constexpr int SIGNALLED = 128;

bool
KeepAcrossExec(int descriptor)
{
    return fcntl(descriptor, F_SETFD, 0) == 0;
}

/// The sum of the peaks of the processes below the supervisor's two.
double
MeasureDaemonMegabytes(pid_t supervisor)
{
    std::vector<pid_t> below = ListDescendants(supervisor);
    double sum = 0;
    for (size_t i = 1; i < below.size(); i++)
    {
        sum += MeasurePeakMegabytes(below[i]);
    }
    return sum;
}

} // namespace

Routers::Routers(const Json& plan,
                 const World& world,
                 const Namespaces& namespaces,
                 std::filesystem::path folder,
                 Witness& witness)
    : m_plan(plan),
      m_world(world),
      m_namespaces(namespaces),
      m_folder(std::move(folder)),
      m_witness(witness)
{
    if (IsDaemon(plan))
    {
        m_daemon.emplace(plan, world, namespaces, m_folder / "daemon");
    }
    for (uint32_t node = 0; node < plan.at("tracks").size(); node++)
    {
        if (namespaces.Has(node) && world.Needs(node, M6_NEEDS_POSITION))
        {
            m_tracks.emplace(node, plan["tracks"][node]);
        }
    }
    // The keeper of a crashed router becomes our child, so that we can wait for it to clean up.
    prctl(PR_SET_CHILD_SUBREAPER, 1);

    // All routers write to one socket, so that their reports arrive in the order of the events.
    std::tie(m_reports, m_reportingEnd) = MakeSocketPair();
}

Routers::~Routers()
{
    // A router ends at SIGTERM, unless its protocol hangs.
    m_reports = Descriptor();
    auto end = std::chrono::steady_clock::now() + GRACE;
    for (const auto& [pid, node] : m_nodeOf)
    {
        kill(pid, SIGTERM);
    }
    for (const auto& [pid, node] : m_nodeOf)
    {
        while (waitpid(pid, nullptr, WNOHANG) == 0)
        {
            if (std::chrono::steady_clock::now() > end)
            {
                kill(pid, SIGKILL);
            }
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        }
    }
    while (wait(nullptr) > 0)
    {
    }
}

void
Routers::Start(uint32_t node, const Json& extra, bool restarted)
{
    if (!m_daemon)
    {
        StartRouter(node, extra, restarted);
        return;
    }
    m_daemon->PowerOn(node, extra);
    m_held.insert(node);
    StartWaitingDaemons();
}

void
Routers::StartRouter(uint32_t node, const Json& extra, bool restarted)
{
    Json settings = {{"protocol", m_world.GetProtocol(m_plan, node)},
                     {"interfaces", {MESH_INTERFACE}},
                     {"restarted", restarted},
                     {"testbed", {{"fd", int{m_reportingEnd}}, {"node", node}}}};
    settings.update(extra);
    if (auto address = m_world.GetGivenAddress(node))
    {
        settings["address"] = ToText(address->GetAddress());
        settings["prefix_length"] = address->GetPrefix().GetPrefixLength();
    }
    if (m_world.IsGateway(node))
    {
        settings["uplink"] = UPLINK_INTERFACE;
    }
    if (auto track = m_tracks.find(node); track != m_tracks.end())
    {
        settings["track_fd"] = track->second.GetDescriptor();
    }
    // JSON cannot hold every folder name, so the router starts in the folder and the path is
    // relative.
    if (m_plan.at("pcap"))
    {
        settings["pcap"] = "pcap/node-" + std::to_string(node) + ".pcap";
    }
    std::vector<int> inherited{m_reportingEnd};
    for (const char* key : {"track_fd", "card_fd"})
    {
        inherited.push_back(settings.value(key, inherited.front()));
    }
    Spawn(node, "manet6-node", {settings.dump()}, [&] {
        BlockStartSignal();
        return std::all_of(inherited.begin(), inherited.end(), KeepAcrossExec) &&
               chdir(m_folder.c_str()) == 0;
    });
    m_starting.insert(node);
    if (settings.value("hold", false))
    {
        m_held.insert(node);
    }
}

// After a reboot the old daemon must first free its ports and files.
void
Routers::StartWaitingDaemons()
{
    if (!m_daemon || !m_hasBegun)
    {
        return;
    }
    std::set<uint32_t> startable = m_held;
    for (const auto& [pid, node] : m_nodeOf)
    {
        startable.erase(node);
    }
    for (uint32_t node : startable)
    {
        m_held.erase(node);
        Descriptor log = m_daemon->OpenLog(node);
        Spawn(node, "manet6-supervisor", m_daemon->MakeCommand(node), [&log] {
            return dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0;
        });
    }
}

void
Routers::Spawn(uint32_t node,
               const std::string& program,
               const std::vector<std::string>& arguments,
               const std::function<bool()>& prepare)
{
    auto path = std::filesystem::read_symlink("/proc/self/exe").replace_filename(program);
    std::vector<const char*> words{path.c_str()};
    for (const std::string& argument : arguments)
    {
        words.push_back(argument.c_str());
    }
    words.push_back(nullptr);
    // Unlike fork, this copies no memory, which would hold up the run for milliseconds.
    static std::array<char, 1 << 16> stack;
    std::function<void()> run = [&] {
        // In a process group of its own, it gets no Ctrl-C before we have stopped it.
        if (setns(m_namespaces.Get(node), CLONE_NEWNET) == 0 && setpgid(0, 0) == 0 && prepare())
        {
            execv(words.front(), const_cast<char* const*>(words.data()));
        }
    };
    auto start = [](void* action) -> int {
        (*static_cast<std::function<void()>*>(action))();
        perror("manet6: cannot start a router");
        _exit(M6_FAILED);
    };
    pid_t pid = clone(start, stack.end(), CLONE_VM | CLONE_VFORK | SIGCHLD, &run);
    Require(pid >= 0, "start", "a router");
    m_running[node] = pid;
    m_nodeOf[pid] = node;
}

bool
Routers::AreAllReady() const
{
    return m_daemon ? std::all_of(m_held.begin(),
                                  m_held.end(),
                                  [this](uint32_t node) { return m_daemon->HasLink(node); })
                    : m_starting.empty();
}

void
Routers::Begin(Instant zero)
{
    m_hasBegun = true;
    for (const auto& [node, track] : m_tracks)
    {
        track.SetStart(zero);
    }
    StartWaitingDaemons();
    ReleaseReadyRouters();
}

void
Routers::ReleaseReadyRouters()
{
    for (const auto& [node, pid] : m_running)
    {
        if (m_hasBegun && !m_daemon && m_starting.count(node) == 0 && m_held.erase(node) > 0)
        {
            kill(pid, START_SIGNAL);
        }
    }
}

void
Routers::Stop(uint32_t node)
{
    m_held.erase(node);
    m_starting.erase(node);
    if (m_daemon)
    {
        m_daemon->PowerOff(node);
    }
    if (auto running = m_running.find(node); running != m_running.end())
    {
        pid_t pid = running->second;
        double& peak = m_costs[node].peakMegabytes;
        peak = std::max(peak, m_daemon ? MeasureDaemonMegabytes(pid) : MeasurePeakMegabytes(pid));
        kill(pid, SIGTERM);
        m_running.erase(running);
        m_chosenAddresses.erase(node);
    }
}

void
Routers::StopAll()
{
    m_held.clear();
    while (!m_running.empty())
    {
        Stop(m_running.begin()->first);
    }
}

void
Routers::ReadReports()
{
    Report report;
    static uint8_t frame[LONGEST_REPORTED_FRAME];
    iovec parts[] = {{&report, sizeof report}, {frame, sizeof frame}};
    msghdr message{};
    message.msg_iov = parts;
    message.msg_iovlen = std::size(parts);
    for (ssize_t length; (length = recvmsg(m_reports, &message, MSG_DONTWAIT)) > 0;)
    {
        Note(report, {frame, static_cast<size_t>(length) - sizeof report});
    }
}

void
Routers::Note(const Report& report, m6_span frame)
{
    if (report.kind == Report::READY)
    {
        m_starting.erase(report.node);
    }
    else if (report.kind == Report::COUNTER)
    {
        m_counters[report.name] += report.value;
    }
    else if (report.kind == Report::MAX_LAG)
    {
        m_maxLag = Max(m_maxLag, NanoSeconds(report.value));
    }
    else if (report.kind == Report::FACT)
    {
        m_facts[report.node][report.name] =
            Json::parse(report.headers, report.headers + report.value);
    }
    else if (report.kind == Report::ADDRESS)
    {
        m_chosenAddresses[report.node] = Ipv6Address::Deserialize(report.headers);
    }
    else if (report.kind != Report::ROUTE && report.kind != Report::IDLE)
    {
        m6_span packet{report.headers, std::min<size_t>(report.value, sizeof report.headers)};
        m_witness.NoteReport(report, frame.length > 0 ? frame : packet);
    }
    for (const auto& listener : onReport)
    {
        listener(report);
    }
    if (report.kind == Report::READY)
    {
        ReleaseReadyRouters();
    }
}

std::optional<Ipv6Address>
Routers::GetChosenAddress(uint32_t node) const
{
    auto found = m_chosenAddresses.find(node);
    return found == m_chosenAddresses.end() || found->second.IsAny() ? std::nullopt
                                                                     : std::optional(found->second);
}

void
Routers::Reap()
{
    int status = 0;
    rusage usage{};
    for (pid_t pid; (pid = wait4(-1, &status, WNOHANG, &usage)) > 0;)
    {
        auto found = m_nodeOf.find(pid);
        if (found == m_nodeOf.end())
        {
            continue;
        }
        uint32_t node = found->second;
        m_nodeOf.erase(found);
        m_costs[node].cpuSeconds += CpuSecondsOf(usage);
        bool wasStopped = m_running.count(node) == 0 || m_running[node] != pid;
        // A router that is stopped while it starts does not catch SIGTERM yet.
        bool isClean =
            m_daemon || status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM);
        if (!m_hasBegun && WEXITSTATUS(status) == M6_BAD_INPUT && m_plan.at("medium") == "field")
        {
            Refuse("the router cannot start, so no turn is run");
        }
        if (!wasStopped || !isClean)
        {
            throw std::runtime_error(DescribeFailure(node, status));
        }
    }
    StartWaitingDaemons();
}

std::string
Routers::DescribeFailure(uint32_t node, int status) const
{
    int code = WEXITSTATUS(status);
    int signal = WIFSIGNALED(status)                                       ? WTERMSIG(status)
                 : m_daemon && code > SIGNALLED && code < SIGNALLED + NSIG ? code - SIGNALLED
                                                                           : 0;
    return std::string(m_daemon                         ? "a daemon"
                       : m_plan.at("medium") == "field" ? "the router"
                                                        : "a router of the testbed") +
           " has failed: " + ProtocolAt(m_plan, node).at("name").get<std::string>() + " on node " +
           std::to_string(node) +
           (signal ? std::string(" crashed: ") + strsignal(signal)
                   : " ended with exit status " + std::to_string(code)) +
           (m_daemon ? m_daemon->QuoteLastOutput(node) : "");
}

void
Routers::RequireDaemonMessages(const std::set<std::string>& control, uint32_t node) const
{
    const std::set<std::string> kernel = {"", "arp", "igmp", "mld", "nd"};
    if (m_daemon && std::includes(kernel.begin(), kernel.end(), control.begin(), control.end()))
    {
        throw std::runtime_error(
            "a daemon has failed: " + m_plan.at("protocol").at("name").get<std::string>() +
            " on node " + std::to_string(node) + " never started to route, and sent no message" +
            m_daemon->QuoteLastOutput(node));
    }
}

void
Routers::AddTo(Findings& findings) const
{
    findings.counters = m_counters;
    findings.facts = m_facts;
    findings.routerCosts = m_costs;
    findings.maxLag = Max(findings.maxLag.value_or(Time(0)), m_maxLag);
    // The last facts of a router that is switched off are no longer true.
    for (auto& [node, facts] : findings.facts)
    {
        for (Json& fact : facts)
        {
            fact = m_world.GetLinks()->IsOn(node) ? fact : fact.is_number() ? Json(0.0) : Json();
        }
    }
}

} // namespace ns3::manet6
