#include "manet6-recorder.h"

#include "recorder/airtime-probe.h"
#include "recorder/figures.h"
#include "recorder/node-probe.h"

#include "ns3/abort.h"

#include <algorithm>

namespace ns3
{

using namespace manet6;

Manet6Recorder::Manet6Recorder(const Ptr<LinkMap>& links)
    : m_tables(std::make_shared<Tables>(links))
{
    NodeContainer hosts = ListHosts(*links);
    for (auto at = hosts.Begin(); at != hosts.End(); ++at)
    {
        const Ptr<Node>& node = *at;
        NS_ABORT_MSG_IF(node->GetObject<NodeProbe>(),
                        "manet6: node " << node->GetId() << " has a recorder already");
        m_tables->routers.resize(std::max<size_t>(m_tables->routers.size(), node->GetId() + 1));
        m_tables->routers[node->GetId()] = PeekPointer(node->GetObject<Router>());

        auto probe = CreateObject<NodeProbe>(node, m_tables);
        node->AggregateObject(probe);
        probe->Connect();
        if (!links->IsInternet(node->GetId()))
        {
            AirtimeProbe::Install(*node, m_tables);
        }
    }
}

void
Manet6Recorder::SetWarmup(const Time& end)
{
    NS_ABORT_MSG_IF(end < Simulator::Now(),
                    "manet6: the warm-up cannot end at " << end.As(Time::S) << ", in the past");
    NS_ABORT_MSG_IF(m_tables->warmup < Simulator::Now(),
                    "manet6: set the warm-up before the recorder begins to measure");
    m_tables->warmup = end;
}

void
Manet6Recorder::SetDeadline(const Time& deadline)
{
    NS_ABORT_MSG_UNLESS(deadline.IsStrictlyPositive(), "manet6: the deadline must be above 0");
    m_deadline = deadline;
}

uint32_t
Manet6Recorder::DeclareFlow(FlowKind kind, uint32_t from, uint32_t to, uint16_t port)
{
    NS_ABORT_MSG_IF(from == to, "manet6: a flow needs two nodes, and has only " << from);
    return m_tables->flows.Declare(kind, from, to, port);
}

void
Manet6Recorder::RecordRefused(uint32_t flow)
{
    NS_ABORT_MSG_IF(flow >= m_tables->flows.GetFlows().size(), "manet6: there is no flow " << flow);
    Ledger& ledger = m_tables->ledger;
    const FlowRecord& ends = m_tables->flows.GetFlows()[flow];
    Ledger::Id copy =
        ends.to == ALL_NODES
            ? m_tables->floods.Launch(flow, m_tables->ListReceivers(ends.from, ALL_NODES_GROUP))
            : ledger.Launch(m_tables->flows.OpenRefused(flow), ends.from);
    if (copy != Ledger::NONE)
    {
        ledger.Drop(copy, {Outcome::NO_ROUTE, Detail::REFUSED});
    }
}

Results
Manet6Recorder::Finish()
{
    NodeContainer nodes = ListHosts(*m_tables->links);
    Results results;
    results.warmup = m_tables->warmup;
    results.end = Simulator::Now();
    results.deadline = m_deadline;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        (*node)->GetObject<NodeProbe>()->Finish(results);
    }
    NS_ABORT_MSG_IF(results.end < results.warmup,
                    "manet6: the run ended before its warm-up, so nothing was measured");
    // The loop check cannot follow the routes of other protocols.
    const NodeContainer& mesh = m_tables->links->GetNodes();
    if (std::all_of(mesh.Begin(), mesh.End(), [](const Ptr<Node>& node) {
            return static_cast<bool>(node->GetObject<Router>());
        }))
    {
        results.loops = m_tables->loops;
    }
    results.airtime = AirtimeProbe::Sum(mesh);
    m_tables->ledger.Close(results);
    m_tables->floods.Explain(results);
    m_tables->flows.Close(results);
    ComputeFigures(results);
    return results;
}

} // namespace ns3
