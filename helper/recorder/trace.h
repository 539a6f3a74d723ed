// Internal. Writes trace.csv, from which `./manet6 explain` tells a packet's story. doc/results.md
// describes the lines. They are written in small blocks, so the trace takes no memory.
#ifndef MANET6_TRACE_H
#define MANET6_TRACE_H

#include "ns3/manet6-link-map.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"

#include <optional>
#include <ostream>
#include <set>
#include <string>

namespace ns3::manet6
{

struct TraceLine
{
    const char* event;
    std::optional<uint64_t> frame{};
    std::optional<uint32_t> peer{};
    std::string value{};
    std::string detail{};
    Time at{Simulator::Now()};
};

class Trace
{
  public:
    /// The packet that a line is about, and its copy at the line's node.
    struct Subject
    {
        uint32_t flow;
        uint64_t seq;
        bool isAttempt; ///< to connect; those are numbered apart from TCP's segments
        std::optional<uint64_t> copy;
    };

    explicit Trace(const Ptr<LinkMap>& links)
        : m_links(links)
    {
    }

    /// \p out must live until Stop. The trace stops by itself after \p limit bytes.
    void Start(std::ostream& out, uint64_t limit);
    /// Writes the last line, which tells readers that nothing is missing before it.
    void Stop(const char* reason);

    bool IsOn() const
    {
        return m_out != nullptr;
    }

    void Write(uint32_t node, const TraceLine& line, const std::optional<Subject>& subject = {});

    /// Routes are traced only if they lead to a node to which a flow sends.
    void AddDestination(uint32_t node)
    {
        m_destinations.insert(node);
    }

    bool IsDestination(uint32_t node) const
    {
        return m_destinations.count(node) > 0;
    }

    /// Tags a packet that enters a node's queue, since fragments and salvages share one copy.
    uint64_t NumberFrame(const Packet& packet);
    /// The number that the packet got in its latest queue.
    static std::optional<uint64_t> FrameOf(const Packet& packet);

    /// In metres; empty in a topology.
    std::string FormatDistance(uint32_t node, std::optional<uint32_t> peer) const;
    std::string NameNode(uint32_t node) const;

  private:
    Ptr<LinkMap> m_links;
    std::ostream* m_out{nullptr};
    int64_t m_bytesLeft{0};
    uint64_t m_frames{0};
    std::set<uint32_t> m_destinations;
    std::string m_text; ///< the lines that the stream has not yet been given
};

} // namespace ns3::manet6

#endif
