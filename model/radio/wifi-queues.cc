#include "wifi-queues.h"

#include "ns3/block-ack-manager.h"
#include "ns3/llc-snap-header.h"

#include <algorithm>

namespace ns3::manet6
{

using versions::Mpdu;

namespace
{

Frame
FrameOf(const Packet& msdu, const Address& to)
{
    Ptr<Packet> packet = msdu.Copy();
    LlcSnapHeader llc;
    packet->RemoveHeader(llc);
    return {packet, llc.GetType(), to};
}

} // namespace

std::vector<Txop*>
ListTxops(const versions::Mac& mac)
{
    if (!mac.GetQosSupported())
    {
        return {PeekPointer(mac.GetTxop())};
    }
    std::vector<Txop*> txops;
    for (AcIndex category : {AC_VO, AC_VI, AC_BE, AC_BK})
    {
        txops.push_back(PeekPointer(mac.GetQosTxop(category)));
    }
    return txops;
}

WifiQueues::WifiQueues(versions::Mac* mac)
    : m_txops(ListTxops(*mac))
{
    for (Txop* txop : m_txops)
    {
        Ptr<WifiMacQueue> queue = txop->GetWifiMacQueue();
        queue->TraceConnectWithoutContext("Enqueue", MakeCallback(&WifiQueues::OnEnqueue, this));
        queue->TraceConnectWithoutContext("Dequeue", MakeCallback(&WifiQueues::OnDequeue, this));
    }
}

// The MAC fragments a frame by putting its first fragment in its place.
void
WifiQueues::OnEnqueue(Ptr<const Mpdu> mpdu)
{
    while (!m_recent.empty() && !m_recent.front()->IsQueued())
    {
        m_recent.pop_front();
    }
    m_recent.push_back(mpdu);
    if (mpdu->IsFragment() && mpdu->GetHeader().GetFragmentNumber() == 0)
    {
        m_lastFragmentedFor = mpdu->GetHeader().GetAddr1();
        m_fragmented[m_lastFragmentedFor] = m_lastDequeued;
    }
    if (onMade && (mpdu->IsFragment() || mpdu->GetHeader().IsMgt()))
    {
        onMade(mpdu);
    }
}

void
WifiQueues::OnDequeue(Ptr<const Mpdu> mpdu)
{
    m_lastDequeued = mpdu->GetPacket();
}

bool
WifiQueues::HasWaiting(const Mpdu* besides) const
{
    return std::any_of(m_recent.rbegin(), m_recent.rend(), [besides](const auto& mpdu) {
        return PeekPointer(mpdu) != besides && mpdu->IsQueued() && !versions::HasExpired(*mpdu);
    });
}

std::vector<WifiQueues::Entry>
WifiQueues::List() const
{
    std::vector<Entry> entries;
    for (Txop* txop : m_txops)
    {
        for (const auto& mpdu : versions::ListQueue(*txop->GetWifiMacQueue()))
        {
            entries.push_back({txop, mpdu});
        }
    }
    return entries;
}

std::vector<WifiQueues::Entry>
WifiQueues::ListFor(const Address& receiver) const
{
    std::vector<Entry> entries;
    for (const Entry& entry : List())
    {
        if (Address(entry.mpdu->GetHeader().GetAddr1()) == receiver)
        {
            entries.push_back(entry);
        }
    }
    return entries;
}

std::vector<Frame>
WifiQueues::FramesOf(const Mpdu& mpdu) const
{
    const WifiMacHeader& header = mpdu.GetHeader();
    Ptr<const Packet> whole = mpdu.GetPacket();
    if (mpdu.IsFragment())
    {
        auto found = m_fragmented.find(header.GetAddr1());
        whole = found == m_fragmented.end() ? nullptr : found->second;
    }
    if (!header.HasData() || !whole || whole->GetUid() != mpdu.GetPacket()->GetUid())
    {
        return {{mpdu.GetPacket(), 0, header.GetAddr1()}};
    }
    if (!header.IsQosData() || !header.IsQosAmsdu())
    {
        return {FrameOf(*whole, header.GetAddr1())};
    }
    std::vector<Frame> frames;
    // Before ns-3.37 only a non-const MPDU shows its parts.
    for (const auto& [msdu, subheader] : const_cast<Mpdu&>(mpdu))
    {
        frames.push_back(FrameOf(*msdu, header.GetAddr1()));
    }
    return frames;
}

bool
WifiQueues::CanContinue(const Mpdu& fragment) const
{
    return fragment.GetHeader().GetAddr1() == m_lastFragmentedFor &&
           FramesOf(fragment).front().protocol != 0;
}

bool
WifiQueues::WasTransmitted(const Mpdu& mpdu)
{
    return mpdu.GetHeader().IsRetry() || mpdu.IsInFlight() ||
           mpdu.GetHeader().GetFragmentNumber() > 0;
}

void
WifiQueues::Remove(const Entry& entry) const
{
    // Otherwise the receiver would hold later frames back until this one has come.
    if (auto qos = DynamicCast<QosTxop>(entry.txop); qos && entry.mpdu->IsQueued())
    {
        qos->GetBaManager()->NotifyDiscardedMpdu(entry.mpdu);
    }
    if (entry.mpdu->IsQueued())
    {
        versions::Remove(*entry.txop->GetWifiMacQueue(), entry.mpdu);
    }
}

} // namespace ns3::manet6
