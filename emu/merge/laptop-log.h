// One laptop's log of one turn, as it was read.
#ifndef MANET6_MERGE_LAPTOP_LOG_H
#define MANET6_MERGE_LAPTOP_LOG_H

#include "../../helper/recorder/outcome.h"
#include "../field/log-format.h"

#include <filesystem>

namespace ns3::manet6
{

struct Event
{
    enum Kind : uint8_t
    {
        SENT,
        RECEIVED,
        ROUTING,
        OUT,
        UNSENT,
        IN,
        SIGNAL,
        ON,
        OFF
    };

    Kind kind{ON};
    double time{0}; ///< by its laptop's clock, and after Clocks::Correct by the common one
    std::optional<Label> label;
    std::optional<Outcome> refusal;
    Report::Kind routing{Report::FROM_HOST};
    m6_drop_cause cause{};
    double dbm{0};

    /// The rest is for frames.
    std::string mac;              ///< of the other end; empty for a broadcast that is sent
    std::optional<uint32_t> peer; ///< the node that has this address, or the signal
    uint64_t digest{0};
    uint32_t bytes{0};
    bool isProbe{false};
    double sentAt{0}; ///< of a probe that has come in, by its sender's clock
    std::string control;
    const Event* sending{nullptr}; ///< for IN: the OUT event, if its sender has logged it
    const Event* before{nullptr};  ///< for IN: that, or else the packet's last logged OUT event
    std::vector<uint32_t> hearers; ///< for OUT
};

struct LaptopLog
{
    /// Throws a Fault if the first line is no header. A damaged line ends the log.
    static LaptopLog Read(const std::filesystem::path& path, size_t flows);

    /// Whether the router or daemon was on, and its frames were logged, for all of this time.
    bool IsListening(double from, double until) const;

    uint32_t node{0};
    Json header;
    Json last = Json::object(); ///< the record that closes the log; empty if it is cut off
    Json bytesRead = Json::object();
    std::vector<Event> events;
    double start{0}; ///< the turn's time 0 on this laptop
    double begin{0};
    double end{0};
    std::vector<double> switches; ///< the times at which it began and ceased to listen, in turn
    std::string damage;           ///< why the rest of the file was not read
};

/// By node.
using Logs = std::map<uint32_t, LaptopLog>;

} // namespace ns3::manet6

#endif
