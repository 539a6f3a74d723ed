#include "daemon-bridge.h"

#include "../device/cell.h"
#include "../testbed/dissector.h"
#include "probe.h"

#include <linux/if_ether.h>

namespace ns3::manet6
{

namespace
{

uint8_t g_frame[1 << 16];

m6_keeper_plan
KeeperPlanOf(const Json& plan)
{
    m6_keeper_plan keeping{};
    keeping.cell = CellOf(plan.at("field").at("router"));
    keeping.is_ipv4 = IsIpv4(plan.at("protocol"));
    return keeping;
}

} // namespace

DaemonBridge::DaemonBridge(const Json& plan, const Namespaces& namespaces, Witness& witness)
    : m_node(plan.at("field").at("node")),
      m_witness(witness),
      m_keeper({plan["field"].at("interface").get<std::string>()}, KeeperPlanOf(plan)),
      m_card(m6_interface_open_frames(m_keeper.Get()->claims[0].index, ETH_P_ALL))
{
    const m6_interface_state& card = m_keeper.Get()->claims[0].state;
    Require(m_card >= 0, "open", card.name);
    namespaces.Within(m_node, [&] {
        m_tap = Descriptor(m6_tap_open(MESH_INTERFACE, card.mac, card.mtu));
        Require(m_tap >= 0, "make", "the daemon's interface");
    });
}

void
DaemonBridge::Tell(Report::Kind kind, m6_span frame, Instant at) const
{
    m_witness.NoteReport({m_node, kind, {}, at}, frame);
}

void
DaemonBridge::ReadCard() const
{
    Mac48Address own = MacFrom(m_keeper.Get()->claims[0].state.mac);
    for (int i = 0; i < READS_AT_ONCE; i++)
    {
        ssize_t length = recv(m_card, g_frame, sizeof g_frame, 0);
        m6_span frame{g_frame, static_cast<size_t>(length)};
        m6_link_payload payload{};
        if (length < 0)
        {
            return;
        }
        // This socket also sees what the laptop sends.
        if (isOpen && m6_dissect_ethernet(frame, &payload) &&
            payload.ethertype != ETHERTYPE_OF_PROBES && SourceOf(frame) != own)
        {
            Instant at = Instant::clock::now();
            if (write(m_tap, g_frame, length) == length)
            {
                Tell(Report::FRAME_IN, frame, at);
            }
        }
    }
}

void
DaemonBridge::ReadTap() const
{
    for (int i = 0; i < READS_AT_ONCE; i++)
    {
        ssize_t length = read(m_tap, g_frame, sizeof g_frame);
        m6_span frame{g_frame, static_cast<size_t>(length)};
        m6_link_payload payload{};
        if (length < 0)
        {
            return;
        }
        if (isOpen && m6_dissect_ethernet(frame, &payload) && !Dissector::IsRedirect(payload))
        {
            Instant at = Instant::clock::now();
            bool isFull = send(m_card, g_frame, length, 0) < 0 && errno == EAGAIN;
            Tell(isFull ? Report::FRAME_UNSENT : Report::FRAME_OUT, frame, at);
        }
    }
}

} // namespace ns3::manet6
