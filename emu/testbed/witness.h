// Learns what happens at the sockets, in the routers and on the gateways' wires. A testbed counts
// it at once, and a field run writes it to its log.
#ifndef MANET6_TESTBED_WITNESS_H
#define MANET6_TESTBED_WITNESS_H

#include "../../helper/recorder/outcome.h"
#include "../device/real-time.h"
#include "../device/system-api.h"
#include "../node/report.h"

#include <optional>

namespace ns3::manet6
{

class Witness
{
  public:
    virtual ~Witness() = default;

    /// \param refusal why the socket would not take it
    virtual void NoteSent(uint32_t flow, Instant at, std::optional<Outcome> refusal) = 0;
    virtual void NoteReceived(uint32_t flow, uint32_t number) = 0;
    /// \param bytes the packet or frame that the report is about
    virtual void NoteReport(const Report& report, m6_span bytes) = 0;
    /// Between two gateways: a data packet, or a datagram that may hold a data packet.
    virtual void NoteWire(m6_span packet, uint32_t sender, uint32_t receiver) = 0;
};

} // namespace ns3::manet6

#endif
