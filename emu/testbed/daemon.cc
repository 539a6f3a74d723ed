#include "daemon.h"

#include "../device/cell.h"

#include <deque>
#include <fcntl.h>
#include <fstream>

namespace ns3::manet6
{

namespace
{

constexpr size_t QUOTED_LINES = 12;
constexpr std::streamoff QUOTED_BYTES = 2000;

/// In the current namespace.
int
FindInterface()
{
    return static_cast<int>(if_nametoindex(MESH_INTERFACE));
}

void
JoinCell(const Json& settings)
{
    m6_cell cell = CellOf(settings);
    m6_claim claim{};
    Must(m6_claim_prepare, &claim, MESH_INTERFACE, &cell, false);
    Must(m6_claim_join, &claim);
}

} // namespace

Daemon::Daemon(const Json& plan,
               const World& world,
               const Namespaces& namespaces,
               std::filesystem::path logs)
    : m_words(plan.at("protocol").at("daemon").get<std::vector<std::string>>()),
      m_world(world),
      m_namespaces(namespaces),
      m_logs(std::move(logs))
{
    std::filesystem::create_directories(m_logs);
    // Not among the results: a daemon may make a socket there, whose path must be short.
    std::string scratch = plan.value("scratch", "/tmp") + "/manet6-daemon-XXXXXX";
    Require(mkdtemp(scratch.data()) != nullptr, "make", "a folder for the daemon");
    m_scratch = scratch;
}

Daemon::~Daemon()
{
    std::error_code ignored;
    std::filesystem::remove_all(m_scratch, ignored);
}

void
Daemon::PowerOn(uint32_t node, const Json& settings)
{
    m_powered.insert(node);
    m_namespaces.Within(node, [&] {
        if (settings.contains("ssid"))
        {
            JoinCell(settings);
        }
        Require(m6_kernel_router_prepare(FindInterface(), ToCore(m_world.GetAddress(node)).bytes),
                "set up",
                "the daemon's interface");
        for (const auto& [neighbor, mac] : m_neighbors)
        {
            if (neighbor != node)
            {
                AddEntry(neighbor);
            }
        }
    });
}

void
Daemon::PowerOff(uint32_t node)
{
    m_powered.erase(node);
    m_namespaces.Within(node, [] { m6_interface_set_up(FindInterface(), false); });
}

bool
Daemon::HasLink(uint32_t node) const
{
    m6_interface_state state{};
    m_namespaces.Within(node, [&] { m6_interface_describe(FindInterface(), &state); });
    return state.running;
}

void
Daemon::AddEntry(uint32_t neighbor) const
{
    uint8_t mac[6];
    m_neighbors.at(neighbor).CopyTo(mac);
    Require(m6_kernel_router_add_neighbor(FindInterface(),
                                          ToCore(m_world.GetAddress(neighbor)).bytes,
                                          mac),
            "add",
            "a neighbour entry");
}

void
Daemon::AddNeighbor(uint32_t neighbor, const Mac48Address& mac)
{
    if (!m_neighbors.emplace(neighbor, mac).second)
    {
        return;
    }
    // In a field run the neighbours become known while the daemon runs.
    for (uint32_t node : m_powered)
    {
        m_namespaces.Within(node, [&] { AddEntry(neighbor); });
    }
}

std::vector<std::string>
Daemon::MakeCommand(uint32_t node) const
{
    std::filesystem::path folder = m_scratch / std::to_string(node);
    std::filesystem::create_directory(folder);
    const std::map<std::string, std::string> values = {
        {"{iface}", MESH_INTERFACE},
        {"{address}", ToText(m_world.GetAddress(node))},
        {"{dir}", folder},
        {"{node}", std::to_string(node)}};
    std::vector<std::string> words = m_words;
    for (std::string& word : words)
    {
        for (const auto& [name, value] : values)
        {
            for (size_t at = 0; (at = word.find(name, at)) != std::string::npos; at += value.size())
            {
                word.replace(at, name.size(), value);
            }
        }
    }
    return words;
}

std::filesystem::path
Daemon::PathOfLog(uint32_t node) const
{
    return m_logs / ("node-" + std::to_string(node) + ".log");
}

Descriptor
Daemon::OpenLog(uint32_t node) const
{
    Descriptor log(open(PathOfLog(node).c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
    Require(log >= 0, "write", PathOfLog(node));
    return log;
}

std::string
Daemon::QuoteLastOutput(uint32_t node) const
{
    std::ifstream log(PathOfLog(node), std::ios::ate);
    log.seekg(std::max<std::streamoff>(log.tellg() - QUOTED_BYTES, 0));
    std::deque<std::string> lines;
    for (std::string line; std::getline(log, line);)
    {
        lines.push_back(line);
    }
    std::string text = lines.empty() ? "; it printed nothing" : "; its last output:";
    for (size_t i = lines.size() - std::min(lines.size(), QUOTED_LINES); i < lines.size(); i++)
    {
        text += "\n    " + lines[i];
    }
    return text;
}

} // namespace ns3::manet6
