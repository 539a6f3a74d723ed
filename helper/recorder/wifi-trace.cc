#include "wifi-trace.h"

#include "figures.h"

namespace ns3::manet6
{

WifiTrace::WifiTrace(const WifiNetDevice& device, LinkMonitor& monitor, Tables& tables)
    : m_node(device.GetNode()->GetId()),
      m_monitor(monitor),
      m_tables(tables),
      m_queues(PeekPointer(DynamicCast<versions::Mac>(device.GetMac()))),
      m_band(device.GetPhy()->GetPhyBand())
{
    auto connect = [this, &device](const char* name, auto method) {
        device.GetMac()->TraceConnectWithoutContext(name, MakeCallback(method, this));
    };
    connect("AckedMpdu", &WifiTrace::OnAcked);
    connect("DroppedMpdu", &WifiTrace::OnDropped);
    connect("MpduResponseTimeout", &WifiTrace::OnTimeout<Mpdu>);
    connect("PsduResponseTimeout", &WifiTrace::OnTimeout<WifiPsdu>);
    device.GetPhy()->TraceConnectWithoutContext("PhyTxPsduBegin",
                                                MakeCallback(&WifiTrace::OnTransmit, this));
    // The monitor gives some frames up before the MAC does.
    LinkListener listener;
    listener.part = Part::RECORDER;
    listener.failed = listener.returned = [this](const Frame& frame) {
        AssignRts(Mac48Address::ConvertFrom(frame.to), {frame.packet});
    };
    monitor.Listen(listener);
}

WifiTrace::Packets
WifiTrace::ListMarked(const Mpdu& mpdu) const
{
    Packets marked;
    auto add = [&marked](const Ptr<const Packet>& packet) {
        if (Ledger::CopyOf(*packet) != Ledger::NONE)
        {
            marked.push_back(packet);
        }
    };
    const WifiMacHeader& header = mpdu.GetHeader();
    if (mpdu.IsFragment() || (header.IsQosData() && header.IsQosAmsdu()))
    {
        for (const Frame& frame : m_queues.FramesOf(mpdu))
        {
            add(frame.packet);
        }
    }
    else if (header.HasData())
    {
        add(mpdu.GetPacket());
    }
    return marked;
}

Time
WifiTrace::MeasureContention() const
{
    Time since = m_freeSince;
    if (m_broadcast)
    {
        since = m_broadcast->at +
                WifiPhy::CalculateTxDuration(m_broadcast->bytes, m_broadcast->vector, m_band);
    }
    return Max(Simulator::Now() - since, Time(0));
}

void
WifiTrace::OnTransmit(WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    ProfileScope scope(Part::RECORDER);
    const WifiPsdu& psdu = *psdus.begin()->second;
    const WifiMacHeader& first = psdu.GetHeader(0);
    Mac48Address receiver = first.GetAddr1();
    if (!m_tables.ledger.GetTrace().IsOn() || first.IsAck() || first.IsCts() || first.IsBlockAck())
    {
        return;
    }
    if (first.IsRts())
    {
        m_unassigned[receiver].push_back({Simulator::Now(), MeasureContention()});
        return;
    }
    Packets packets;
    for (const auto& mpdu : psdu)
    {
        // The MAC's further fragments of a frame are not further attempts.
        if (mpdu->GetHeader().GetFragmentNumber() == 0 || mpdu->GetHeader().IsRetry())
        {
            Packets more = ListMarked(*mpdu);
            packets.insert(packets.end(), more.begin(), more.end());
        }
    }
    AssignRts(receiver, packets);
    for (const auto& packet : packets)
    {
        Write(*packet,
              receiver,
              {"data",
               {},
               {},
               FormatSeconds(MeasureContention()),
               FormatRate(vector.GetMode().GetDataRate(vector))});
    }
    if (receiver.IsGroup())
    {
        m_broadcast = {Simulator::Now(), psdu.GetSize(), vector};
    }
}

void
WifiTrace::AssignRts(const Mac48Address& receiver, const Packets& packets)
{
    auto found = m_unassigned.find(receiver);
    if (found == m_unassigned.end())
    {
        return;
    }
    for (const auto& packet : packets)
    {
        for (const Rts& rts : found->second)
        {
            Write(*packet, receiver, {"rts", {}, {}, FormatSeconds(rts.contention), {}, rts.at});
        }
    }
    m_unassigned.erase(found);
}

void
WifiTrace::OnAcked(Ptr<const Mpdu> mpdu)
{
    ProfileScope scope(Part::RECORDER);
    m_freeSince = Simulator::Now();
    m_broadcast.reset();
    const Trace& trace = m_tables.ledger.GetTrace();
    if (!trace.IsOn() || mpdu->GetHeader().IsMoreFragments())
    {
        return;
    }
    Mac48Address receiver = mpdu->GetHeader().GetAddr1();
    for (const auto& packet : ListMarked(*mpdu))
    {
        std::string metres = trace.FormatDistance(m_node, m_tables.directory.FindKnown(receiver));
        Write(*packet, receiver, {"acked", {}, {}, metres});
    }
}

void
WifiTrace::OnDropped(WifiMacDropReason reason, Ptr<const Mpdu> mpdu)
{
    // A frame that is given up after its retries comes through the monitor.
    if (reason == WIFI_MAC_DROP_EXPIRED_LIFETIME && !m_unassigned.empty())
    {
        AssignRts(mpdu->GetHeader().GetAddr1(), ListMarked(*mpdu));
    }
}

template <typename Unit>
void
WifiTrace::OnTimeout(uint8_t, Ptr<const Unit>, const WifiTxVector&)
{
    m_freeSince = Simulator::Now();
    m_broadcast.reset();
}

void
WifiTrace::Write(const Packet& packet, const Mac48Address& receiver, TraceLine line) const
{
    line.peer = m_tables.directory.FindKnown(receiver);
    m_tables.ledger.TracePacket(packet, std::move(line));
}

void
WifiTrace::Finish()
{
    for (const Frame& frame : m_monitor.GetQueued())
    {
        AssignRts(Mac48Address::ConvertFrom(frame.to), {frame.packet});
    }
    m_unassigned.clear();
}

} // namespace ns3::manet6
