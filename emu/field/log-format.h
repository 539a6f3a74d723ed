// What the writer and the reader of a field run's log share. doc/field.md describes the log.
#ifndef MANET6_FIELD_LOG_FORMAT_H
#define MANET6_FIELD_LOG_FORMAT_H

#include "../node/report.h"
#include "../testbed/dissector.h"

namespace ns3::manet6
{

constexpr int LOG_FORMAT = 1;

/// Each laptop broadcasts one probe in each slot of this length, from the turn's start on.
constexpr double PROBE_SLOT_S = 0.2;

/// The events of a router, by their names in the log.
inline const std::map<std::string, Report::Kind> ROUTING_EVENTS = {
    {"from_host", Report::FROM_HOST},
    {"to_host", Report::TO_HOST},
    {"dropped", Report::DROPPED},
    {"queue_full", Report::QUEUE_FULL},
    {"queue_expired", Report::QUEUE_EXPIRED},
    {"held", Report::HELD}};

/// Leaves out the fields that have their default.
inline Json
DescribeLabel(const Label& label)
{
    Json all = {{"flow", label.flow}, {"number", label.number}, {"hop_limit", label.hopLimit}};
    if (label.isReply)
    {
        all["reply"] = true;
    }
    if (label.isInTunnel)
    {
        all["tunnel"] = true;
    }
    if (label.sourcePort != 0)
    {
        all["tcp"] = {label.sourcePort, label.flags, label.dataBytes};
    }
    return all;
}

inline Label
ReadLabel(const Json& all)
{
    Json tcp = all.value("tcp", Json{0, 0, 0});
    return {all.at("flow"),
            all.at("number"),
            all.value("reply", false),
            all.value("tunnel", false),
            all.at("hop_limit"),
            tcp.at(0),
            tcp.at(1),
            tcp.at(2)};
}

/// For messages, to a tenth of a second.
inline std::string
InSeconds(double seconds)
{
    return ToText(std::round(seconds * 10) / 10) + " s";
}

/// Short unicasts get through more often than data, so a link's share leaves them out.
inline bool
CountsAsUnicast(size_t bytes, size_t probeBytes)
{
    return 2 * bytes >= probeBytes;
}

} // namespace ns3::manet6

#endif
