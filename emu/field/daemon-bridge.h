// Joins a laptop's card to a daemon in a network namespace of its own. So the daemon's addresses,
// routes and kernel settings never touch the laptop, and are gone however the run ends.
#ifndef MANET6_FIELD_DAEMON_BRIDGE_H
#define MANET6_FIELD_DAEMON_BRIDGE_H

#include "../testbed/daemon.h"
#include "../testbed/witness.h"

namespace ns3::manet6
{

class DaemonBridge
{
  public:
    /// Claims the card as a router would.
    DaemonBridge(const Json& plan, const Namespaces& namespaces, Witness& witness);

    int GetCard() const
    {
        return m_card;
    }

    int GetTap() const
    {
        return m_tap;
    }

    void ReadCard() const;
    void ReadTap() const;

    /// Frames pass only while this is true.
    bool isOpen{false};

  private:
    void Tell(Report::Kind kind, m6_span frame, Instant at) const;

    uint32_t m_node;
    Witness& m_witness;
    Keeper m_keeper;
    Descriptor m_card;
    Descriptor m_tap;
};

} // namespace ns3::manet6

#endif
