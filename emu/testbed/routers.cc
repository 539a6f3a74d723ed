#include "routers.h"

#include <csignal>
#include <fcntl.h>
#include <netinet/in.h>
#include <sched.h>
#include <sys/wait.h>

namespace ns3::manet6
{

namespace
{

Descriptor
EnterNewNamespace()
{
    Descriptor entered(m6_namespace_enter_new());
    Require(entered >= 0, "make", "a network namespace");
    return entered;
}

} // namespace

Routers::Routers(const Json& plan,
                 const World& world,
                 std::filesystem::path folder,
                 Tracker& tracker)
    : m_plan(plan),
      m_world(world),
      m_folder(std::move(folder)),
      m_tracker(tracker)
{
    while (m_namespaces.size() < plan.at("tracks").size() + (plan.at("gateways").empty() ? 0 : 1))
    {
        m_namespaces.push_back(EnterNewNamespace());
    }
    m_ownNamespace = EnterNewNamespace();

    // All routers share one end, so that their reports come in the order of their causes.
    int ends[2];
    Require(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) == 0, "make", "a socket");
    m_reports = Descriptor(ends[0]);
    m_reportingEnd = Descriptor(ends[1]);
}

// A router ends by itself when nobody reads its reports, also if this process is killed.
Routers::~Routers()
{
    m_reports = Descriptor();
    while (wait(nullptr) > 0)
    {
    }
}

void
Routers::Within(uint32_t node, const std::function<void()>& action) const
{
    Require(setns(GetNamespace(node), CLONE_NEWNET) == 0, "enter", "a node's namespace");
    action();
    Require(setns(m_ownNamespace, CLONE_NEWNET) == 0, "leave", "a node's namespace");
}

Descriptor
Routers::OpenSocket(uint32_t node, int type, int protocol) const
{
    Descriptor opened;
    Within(node, [&] {
        opened = Descriptor(socket(protocol == IPPROTO_ICMP ? AF_INET : AF_INET6,
                                   type | SOCK_NONBLOCK | SOCK_CLOEXEC,
                                   protocol));
        Require(opened >= 0, "open", "a flow's socket");
    });
    return opened;
}

void
Routers::Start(uint32_t node, const Json& extra, bool restarted)
{
    Json settings = {{"protocol", ProtocolAt(m_plan, node)},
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
    if (m_world.IsLoneRoot(node))
    {
        settings["protocol"]["parameters"]["Root"] = true;
    }
    // The folder's name need not be text that JSON can hold, so the router starts inside it.
    if (m_plan.at("pcap"))
    {
        settings["pcap"] = "pcap/node-" + std::to_string(node) + ".pcap";
    }
    std::string argument = settings.dump();
    auto program = std::filesystem::read_symlink("/proc/self/exe").replace_filename("manet6-node");

    pid_t pid = fork();
    Require(pid >= 0, "start", "a router");
    if (pid == 0)
    {
        if (setns(GetNamespace(node), CLONE_NEWNET) == 0 &&
            fcntl(m_reportingEnd, F_SETFD, 0) == 0 && chdir(m_folder.c_str()) == 0)
        {
            execl(program.c_str(), program.c_str(), argument.c_str(), nullptr);
        }
        perror("manet6: cannot start a router");
        _exit(M6_FAILED);
    }
    m_running[node] = pid;
}

void
Routers::Stop(uint32_t node)
{
    if (auto running = m_running.find(node); running != m_running.end())
    {
        kill(running->second, SIGTERM);
        m_ending.insert(running->second);
        m_running.erase(running);
        m_chosenAddresses.erase(node);
    }
}

void
Routers::ReadReports()
{
    for (Report report; recv(m_reports, &report, sizeof report, MSG_DONTWAIT) == sizeof report;)
    {
        if (report.kind == Report::READY)
        {
            m_ready.insert(report.node);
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
        else if (report.kind != Report::ROUTE)
        {
            m_tracker.NoteReport(report);
        }
        onReport(report);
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
    for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;)
    {
        // One that is stopped as it starts has not yet learnt to catch the signal.
        bool asTold = m_ending.erase(pid) > 0 &&
                      (status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM));
        if (!asTold)
        {
            throw std::runtime_error("a router of the testbed has failed");
        }
    }
}

} // namespace ns3::manet6
