#include "link-watch.h"

#include "../../model/oracle/oracle-router.h"

namespace ns3::manet6
{

namespace
{

/// One long frame can spoil several short attempts, but not all seven.
constexpr uint64_t LEAST_INTERFERERS = 2;

} // namespace

LinkListener
LinkWatch::MakeListener(const LinkMonitor& monitor)
{
    LinkListener listener;
    listener.part = Part::RECORDER;
    listener.attempted = [this](const Address& to) { OnAttempted(to); };
    listener.failed = listener.returned = [this](const Frame& frame) { OnFailed(frame); };
    listener.unanswered = [this](const Frame& frame) { OnUnanswered(frame); };
    listener.acked = [this](const Address& to) {
        m_hasBegun = false;
        m_awaitingAck.erase(to);
        if (auto neighbor = m_tables.directory.Find(to))
        {
            NoteUsedLink(*neighbor);
        }
    };
    listener.handedOver = [this, &monitor](const Frame& frame) {
        if (Ledger::Id copy = Ledger::CopyOf(*frame.packet); copy != Ledger::NONE)
        {
            m_tables.ledger.HandOver(copy,
                                     monitor.Fragments() ? Ledger::Stage::REASSEMBLING
                                                         : Ledger::Stage::REORDERING);
        }
    };
    return listener;
}

void
LinkWatch::OnAttempted(const Address& to)
{
    if (!m_hasBegun && !Mac48Address::ConvertFrom(to).IsGroup())
    {
        m_hasBegun = true;
        m_othersAtStart = m_tables.attempts - m_attempts;
    }
    m_attempts++;
    m_tables.attempts++;
}

Loss
LinkWatch::FindFault(std::optional<uint32_t> neighbor, uint32_t bytes) const
{
    bool isAlone =
        m_attempts > 0 && m_tables.attempts - m_attempts - m_othersAtStart < LEAST_INTERFERERS;
    if (!neighbor)
    {
        return Outcome::LINK_BREAK;
    }
    Loss fault = FindLinkLoss(*m_tables.links, {m_node, *neighbor, bytes, false, isAlone});
    // Without routing, a packet is also sent to a node that never was a neighbour.
    const auto* oracle = dynamic_cast<const OracleRouter*>(m_tables.routers.at(m_node));
    bool wasNeverThere = oracle && oracle->IsDirect() && m_usedNeighbors.count(*neighbor) == 0;
    return fault.cause == Outcome::LINK_BREAK && wasNeverThere
               ? Loss(Outcome::NO_ROUTE, Detail::NOT_A_NEIGHBOR)
               : fault;
}

void
LinkWatch::OnFailed(const Frame& frame)
{
    // The frames of an aggregate fail together.
    bool wasOnAir = m_awaitingAck.erase(frame.to) > 0 ||
                    (m_failedAt == Simulator::Now() && m_fault.detail == Detail::NO_ACK);
    auto neighbor = m_tables.directory.Find(frame.to);
    m_failedAt = Simulator::Now();
    m_fault = FindFault(neighbor, frame.packet->GetSize());
    if (m_fault.cause == Outcome::COLLISION)
    {
        m_fault.detail = wasOnAir ? Detail::NO_ACK : Detail::NO_CTS;
    }
    m_hasBegun = false;
    if (Ledger::Id copy = Ledger::CopyOf(*frame.packet); copy != Ledger::NONE)
    {
        m_tables.ledger.Fail(copy, m_fault, {"failed", Trace::FrameOf(*frame.packet), neighbor});
    }
}

// A packet that expires behind frames that collide counts as lost in the queue.
void
LinkWatch::OnUnanswered(const Frame& frame)
{
    m_awaitingAck.erase(frame.to);
    if (Ledger::Id copy = Ledger::CopyOf(*frame.packet); copy != Ledger::NONE)
    {
        auto neighbor = m_tables.directory.Find(frame.to);
        auto number = Trace::FrameOf(*frame.packet);
        Loss fault = FindFault(neighbor, frame.packet->GetSize());
        fault.cause == Outcome::COLLISION
            ? m_tables.ledger.Drop(copy, {Outcome::QUEUE, Detail::EXPIRED}, number)
            : m_tables.ledger.Fail(copy, fault, {"unanswered", number, neighbor});
    }
}

Loss
LinkWatch::ExplainGivenUp() const
{
    if (m_failedAt == Simulator::Now())
    {
        return m_fault;
    }
    // If all its links are still there, the router only lacks a route.
    Loss loss(Outcome::NO_ROUTE, Detail::LINK_GIVEN_UP);
    for (uint32_t neighbor : m_usedNeighbors)
    {
        if (loss.cause != Outcome::LINK_BREAK && !m_tables.links->IsInternet(neighbor) &&
            !m_tables.links->IsUsable(m_node, neighbor))
        {
            loss = FindFault(neighbor, USABLE_BYTES);
        }
    }
    return loss;
}

} // namespace ns3::manet6
