// Internal. ns-3's WifiPhyListener in one form for all versions of ns-3.
#ifndef MANET6_NS3_PHY_LISTENER_H
#define MANET6_NS3_PHY_LISTENER_H

#include "ns3/wifi-phy.h"

// After wifi-phy.h, because some versions leave out the headers that this one needs.
#include "ns3/wifi-phy-listener.h"

#include <memory>

namespace ns3::manet6::versions
{

/// Learns of each frame at its start. It must live as long as the PHY is in use.
class PhyListener : public WifiPhyListener, public std::enable_shared_from_this<PhyListener>
{
  public:
    void ListenTo(WifiPhy& phy)
    {
#if MANET6_NS3_MINOR < 41
        phy.RegisterListener(this);
#else
        phy.RegisterListener(shared_from_this());
#endif
    }

    virtual void OnTransmit(const Time& duration) = 0;
    /// The PHY receives a frame's preamble or payload, or senses a signal.
    virtual void OnSignal(const Time& duration) = 0;

  private:
    void NotifyTxStart(Time duration, double) override
    {
        OnTransmit(duration);
    }

    void NotifyRxStart(Time duration) override
    {
        OnSignal(duration);
    }

#if MANET6_NS3_MINOR < 37
    void NotifyMaybeCcaBusyStart(Time duration) override
#else
    void NotifyCcaBusyStart(Time duration, WifiChannelListType, const std::vector<Time>&) override
#endif
    {
        OnSignal(duration);
    }

#if MANET6_NS3_MINOR < 45
    void NotifyRxEndError() override
#else
    void NotifyRxEndError(const WifiTxVector&) override
#endif
    {
    }

    // clang-format off
    void NotifyRxEndOk() override {}
    void NotifySwitchingStart(Time) override {}
    void NotifySleep() override {}
    void NotifyWakeup() override {}
    void NotifyOff() override {}
    void NotifyOn() override {}
    // clang-format on
};

} // namespace ns3::manet6::versions

#endif
