// A Linux routing daemon on each node: its interface, its command and its output.
#ifndef MANET6_TESTBED_DAEMON_H
#define MANET6_TESTBED_DAEMON_H

#include "../../helper/scenario/world.h"
#include "namespaces.h"

#include <filesystem>

namespace ns3::manet6
{

/// The interface that the medium gives each node.
constexpr const char* MESH_INTERFACE = "mesh0";

class Daemon
{
  public:
    /// \param logs the folder for each node's output
    Daemon(const Json& plan,
           const World& world,
           const Namespaces& namespaces,
           std::filesystem::path logs);
    ~Daemon();
    Daemon(const Daemon&) = delete;
    Daemon& operator=(const Daemon&) = delete;

    /// Brings the node's interface up. \param settings the medium's, perhaps with a cell to join
    void PowerOn(uint32_t node, const Json& settings);
    /// The interface goes down, and loses its routes.
    void PowerOff(uint32_t node);
    bool HasLink(uint32_t node) const;

    /// The kernels then need no neighbour discovery or ARP for it, as our routers need none.
    void AddNeighbor(uint32_t neighbor, const Mac48Address& mac);

    std::vector<std::string> MakeCommand(uint32_t node) const;
    Descriptor OpenLog(uint32_t node) const;
    /// For the end of a message.
    std::string QuoteLastOutput(uint32_t node) const;

  private:
    void AddEntry(uint32_t neighbor) const;
    std::filesystem::path PathOfLog(uint32_t node) const;

    std::vector<std::string> m_words;
    const World& m_world;
    const Namespaces& m_namespaces;
    std::filesystem::path m_logs;
    std::filesystem::path m_scratch; ///< holds each node's {dir}
    std::map<uint32_t, Mac48Address> m_neighbors;
    std::set<uint32_t> m_powered;
};

} // namespace ns3::manet6

#endif
