// Internal. The LinkMonitor of ns-3's wifi.
//
// The MAC gives a frame up after so many missed acknowledgements. But a missed CTS or block ack
// does not count there: the MAC retries until the frame is too old, and then reports it as expired,
// as it does under congestion. So the monitor counts each neighbour's missed answers itself.
#ifndef MANET6_WIFI_MONITOR_H
#define MANET6_WIFI_MONITOR_H

#include "wifi-fragments.h"
#include "wifi-retries.h"
#include "wifi-tuner.h"

#include "ns3/wifi-psdu.h"

namespace ns3::manet6
{

class WifiMonitor : public LinkMonitor
{
  public:
    explicit WifiMonitor(const Ptr<WifiNetDevice>& device);

    std::vector<Frame> Recall(const Address& to, const Filter& filter) override;
    std::vector<Frame> GetQueued() const override;
    bool HasQueued() const override;
    bool ReportsFailures() const override;
    std::string ExplainUnsupported() const override;
    bool Fragments() const override;
    void ServeRouter() override;
    void LimitRetries(bool limits) override;
    std::optional<double> GetSignal(const Address& from) const override;
    void Tune(const BroadcastTuning& tuning) override;

    /**
     * Gives frames up at 802.11's retry limits, also with RTS/CTS or block-ack, and has the MAC
     * trace them as dropped. Any protocol on the device then learns of a failure at the same time,
     * and is protected from ns-3's faults as a router is.
     */
    void KeepRetryLimits();

  private:
    /// A neighbour's missed answers since its last acknowledgement.
    struct Silence
    {
        /// Whether it has been silent long enough, with \p attempts misses since the last report.
        bool HasFailedAgain(uint32_t attempts) const;

        Time since;
        uint32_t misses{0};
        uint32_t reported{0}; ///< the misses that were already reported as failed frames
    };

    void OnQueued(Ptr<const Packet> packet);
    void OnTransmit(WifiConstPsduMap psdus, WifiTxVector, double);
    void AllowForDelimiter(const WifiPsdu& psdu) const;
    void OnReceive(Ptr<const Packet> packet,
                   uint16_t,
                   WifiTxVector,
                   MpduInfo aggregation,
                   SignalNoiseDbm levels,
                   uint16_t);
    void OnMade(const Ptr<const versions::Mpdu>& mpdu);
    void OnAcked(Ptr<const versions::Mpdu> mpdu);
    void EndIfRestIsGone(const versions::Mpdu& fragment);
    void OnDropped(WifiMacDropReason reason, Ptr<const versions::Mpdu> mpdu);
    void OnMpduTimeout(uint8_t reason, Ptr<const versions::Mpdu> mpdu, const WifiTxVector&);
    void OnPsduTimeout(uint8_t reason, Ptr<const WifiPsdu> psdu, const WifiTxVector&);
    void OnMiss(const Mac48Address& neighbor, uint8_t reason);

    void EnforceLimits(const Mac48Address& neighbor, uint8_t reason);
    void GiveUp(const Mac48Address& neighbor);
    /// Takes out the first of one neighbour's \p entries and all that were tried, and reports them.
    void Fail(const std::vector<WifiQueues::Entry>& entries);
    void Remove(const WifiQueues::Entry& entry);
    /// One of the frames is reported as failed if \p blamesLink, and the others as returned.
    void TellGivenUp(const std::vector<Frame>& frames, bool blamesLink);
    /// Runs \p action when the MAC has finished what it is doing now.
    void RunNext(std::function<void()> action);
    void DoDispose() override;

    Ptr<versions::Mac> m_mac;
    WifiQueues m_queues;
    WifiTuner m_tuner;
    WifiFragments m_fragments;
    bool m_hasBlockAck;
    /// With RTS or block-ack the MAC's own retry limit proves no failure either: it has one count
    /// for all neighbours, and a block ack does not reset it.
    bool m_countsMisses;
    std::optional<WifiRetries> m_retries; ///< only after KeepRetryLimits
    bool m_servesRouter{false};
    bool m_limitsRetries{false};
    const versions::Mpdu* m_acked = nullptr; ///< while it is reported, and so is still queued
    bool m_isRemoving{false};
    const versions::Mpdu* m_traced{nullptr}; ///< while the MAC traces a failure that was told
    std::optional<Mac48Address> m_partner;   ///< of the frame exchange that may be under way
    std::map<Mac48Address, Silence> m_silences;
    double m_signal{0};
    Time m_heardAt{Time::Min()};
};

} // namespace ns3::manet6

#endif
