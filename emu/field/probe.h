// The frames by which laptops agree on a turn's start and measure their links. They are no IP, so
// no router sees them.
#ifndef MANET6_FIELD_PROBE_H
#define MANET6_FIELD_PROBE_H

#include "../device/system-api.h"

#include <map>
#include <optional>

namespace ns3::manet6
{

/// IEEE 802's first EtherType for local experiments.
constexpr uint16_t ETHERTYPE_OF_PROBES = 0x88b5;

struct Probe
{
    /// About the size of a routing message, from the network header on.
    static constexpr size_t BROADCAST_BYTES = 92;
    static constexpr size_t MOST_COUNTS = 10;

    /// \param bytes at least BROADCAST_BYTES. \return an Ethernet frame
    std::vector<uint8_t> Write(const Mac48Address& from,
                               const Mac48Address& to,
                               size_t bytes) const;
    static std::optional<Probe> Read(m6_span frame);

    uint64_t experiment{0};
    uint16_t node{0};
    uint32_t turn{0};
    bool isRunning{false};
    double time{0};         ///< in the sender's turn; negative while it waits
    uint32_t broadcasts{0}; ///< the broadcast probes of this turn so far, with this one
    /// For some neighbours: the unicasts of data's size that the sender has sent them in this turn.
    std::map<uint16_t, uint32_t> unicastsTo;
};

} // namespace ns3::manet6

#endif
