#include "link-monitor.h"

#include "ns3-versions.h"

#include "ns3/abort.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/ht-configuration.h"
#include "ns3/llc-snap-header.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>
#include <utility>

namespace ns3::manet6
{

namespace
{

using versions::Mpdu;

class WifiLinkMonitor : public LinkMonitor
{
  public:
    explicit WifiLinkMonitor(const Ptr<WifiNetDevice>& device)
        : m_mac(DynamicCast<versions::Mac>(device->GetMac())),
          m_hasBlockAck(device->GetHtConfiguration())
    {
        m_mac->TraceConnectWithoutContext("MacTx", MakeCallback(&WifiLinkMonitor::OnQueued, this));
        m_mac->TraceConnectWithoutContext("DroppedMpdu",
                                          MakeCallback(&WifiLinkMonitor::OnDropped, this));
        m_mac->TraceConnectWithoutContext("AckedMpdu",
                                          MakeCallback(&WifiLinkMonitor::OnAcked, this));
        device->GetPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeCallback(&WifiLinkMonitor::OnTransmit, this));
    }

    void WatchSignal() override
    {
        m_mac->GetWifiPhy()->TraceConnectWithoutContext(
            "MonitorSnifferRx",
            MakeCallback(&WifiLinkMonitor::OnReceive, this));
    }

    std::optional<double> GetSignal(const Address&) const override
    {
        return m_lastSignal;
    }

    void Tune(const BroadcastTuning& tuning) override
    {
        Ptr<WifiRemoteStationManager> manager = m_mac->GetWifiRemoteStationManager();
        if (m_tuning.rate == 0)
        {
            manager->GetAttribute("NonUnicastMode", m_ownMode);
        }
        if (tuning.rate != m_tuning.rate)
        {
            manager->SetAttribute("NonUnicastMode",
                                  tuning.rate == 0 ? m_ownMode : FindMode(tuning.rate));
        }
        m_tuning = tuning;
    }

    std::vector<Frame> Recall(const Address& to, const Filter& filter) override
    {
        std::vector<Frame> frames;
        // Under block acknowledgement the MAC keeps references to queued frames.
        if (m_hasBlockAck)
        {
            return frames;
        }
        for (const auto& queue : GetQueues())
        {
            bool mayBeOnAir = m_mac->GetFrameExchangeManager()->GetWifiTxTimer().IsRunning();
            for (const auto& mpdu : versions::ListQueue(*queue))
            {
                if (Address(mpdu->GetHeader().GetAddr1()) != to)
                {
                    continue;
                }
                bool begun = std::exchange(mayBeOnAir, false) || mpdu->GetHeader().IsRetry();
                if (Frame frame = FrameOf(*mpdu); !begun && filter(frame))
                {
                    frames.push_back(frame);
                    versions::Remove(*queue, mpdu);
                }
            }
        }
        return frames;
    }

    std::vector<Frame> GetQueued() const override
    {
        std::vector<Frame> frames;
        for (const auto& queue : GetQueues())
        {
            for (const auto& mpdu : versions::ListQueue(*queue))
            {
                frames.push_back(FrameOf(*mpdu));
            }
        }
        return frames;
    }

  private:
    WifiMode FindMode(uint64_t rate) const
    {
        auto modes = m_mac->GetWifiPhy()->GetModeList();
        auto found = std::find_if(modes.begin(), modes.end(), [rate](const WifiMode& mode) {
            return mode.GetDataRate(20) == rate;
        });
        NS_ABORT_MSG_IF(found == modes.end(),
                        "manet6: BroadcastRate: the radio has no rate of " << rate << " bit/s");
        return *found;
    }

    /// The PHY tells of a frame just before it reads its gain.
    void SetPowerCut(double cut)
    {
        if (cut > 0 || m_ownGain)
        {
            Ptr<WifiPhy> phy = m_mac->GetWifiPhy();
            double gain = m_ownGain.value_or(phy->GetTxGain());
            phy->SetTxGain(gain - cut);
            m_ownGain = cut > 0 ? std::optional(gain) : std::nullopt;
        }
    }

    static Frame FrameOf(const Mpdu& mpdu)
    {
        const WifiMacHeader& header = mpdu.GetHeader();
        Ptr<Packet> packet = mpdu.GetPacket()->Copy();
        LlcSnapHeader llc;
        bool whole =
            header.HasData() && !mpdu.IsFragment() && !(header.IsQosData() && header.IsQosAmsdu());
        if (whole)
        {
            packet->RemoveHeader(llc);
        }
        return {packet, whole ? llc.GetType() : uint16_t{0}, header.GetAddr1()};
    }

    std::vector<Ptr<WifiMacQueue>> GetQueues() const
    {
        if (!m_mac->GetQosSupported())
        {
            return {m_mac->GetTxopQueue(AC_BE_NQOS)};
        }
        return {m_mac->GetTxopQueue(AC_VO),
                m_mac->GetTxopQueue(AC_VI),
                m_mac->GetTxopQueue(AC_BE),
                m_mac->GetTxopQueue(AC_BK)};
    }

    void OnQueued(Ptr<const Packet> packet)
    {
        Tell(&LinkListener::queued, *packet);
    }

    void OnDropped(WifiMacDropReason reason, Ptr<const Mpdu> mpdu)
    {
        Working working(Part::ROUTING);
        if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
        {
            Tell(&LinkListener::failed, FrameOf(*mpdu));
        }
        else
        {
            Tell(&LinkListener::discarded, *mpdu->GetPacket());
        }
    }

    void OnAcked(Ptr<const Mpdu> mpdu)
    {
        Working working(Part::ROUTING);
        Tell(&LinkListener::acked, Address(mpdu->GetHeader().GetAddr1()));
    }

    void OnReceive(Ptr<const Packet>,
                   uint16_t,
                   WifiTxVector,
                   MpduInfo,
                   SignalNoiseDbm levels,
                   uint16_t)
    {
        m_lastSignal = levels.signal;
    }

    void OnTransmit(WifiConstPsduMap psdus, WifiTxVector, double)
    {
        Working working(Part::ROUTING);
        const Mpdu& first = **psdus.begin()->second->begin();
        bool isCut = m_tuning.powerCut > 0 && first.GetHeader().GetAddr1().IsGroup() &&
                     m_tuning.isMessage(FrameOf(first));
        SetPowerCut(isCut ? m_tuning.powerCut : 0);
        for (const auto& [station, psdu] : psdus)
        {
            for (const auto& mpdu : *psdu)
            {
                if (mpdu->GetHeader().HasData() && !mpdu->GetHeader().IsRetry())
                {
                    Tell(&LinkListener::transmitted, FrameOf(*mpdu));
                }
            }
        }
    }

    void DoDispose() override
    {
        m_mac = nullptr;
        LinkMonitor::DoDispose();
    }

    Ptr<versions::Mac> m_mac;
    bool m_hasBlockAck;
    std::optional<double> m_lastSignal;
    BroadcastTuning m_tuning;
    WifiModeValue m_ownMode;
    std::optional<double> m_ownGain; ///< while another is in force
};

} // namespace

TypeId
LinkMonitor::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::manet6::LinkMonitor").SetParent<Object>().SetGroupName("Manet6");
    return tid;
}

Ptr<LinkMonitor>
LinkMonitor::Of(const Ptr<NetDevice>& device)
{
    Ptr<LinkMonitor> monitor = device->GetObject<LinkMonitor>();
    if (auto wifi = DynamicCast<WifiNetDevice>(device); wifi && !monitor)
    {
        monitor = CreateObject<WifiLinkMonitor>(wifi);
        device->AggregateObject(monitor);
    }
    return monitor;
}

void
LinkMonitor::DoDispose()
{
    m_listeners.clear();
    Object::DoDispose();
}

} // namespace ns3::manet6
