// The energy that one radio uses.
//
// ns-3's WifiRadioEnergyModel is not used: it schedules and cancels events at every frame, cannot
// be switched on again, and charges a preamble as idle time.
#ifndef MANET6_RUNNER_RADIO_METER_H
#define MANET6_RUNNER_RADIO_METER_H

#include "../../model/radio/battery.h"
#include "../../model/radio/fast-net-device.h"
#include "../../model/support/ns3-phy-listener.h"

#include <limits>
#include <optional>

namespace ns3::manet6
{

struct Watts
{
    double transmit;
    double receive;
    double idle;
};

/// Adds up the time that the radio spends in each state, and reports when its battery is empty.
class RadioMeter : public versions::PhyListener
{
  public:
    /**
     * \param capacity in joules; nothing on mains power
     * \param onEmpty must switch the radio off
     */
    RadioMeter(const Watts& watts, std::optional<double> capacity, std::function<void()> onEmpty);

    /// In place of ListenTo. The device must live as long as the meter is in use.
    void Follow(FastNetDevice& device);

    void OnTransmit(const Time& duration) override;
    void OnSignal(const Time& duration) override;
    void SetPower(bool on);

    /// Used since time 0.
    double GetJoules();
    /// Nothing on mains power.
    std::optional<Charge> GetCharge();

    std::optional<Time> GetDeath() const
    {
        return m_death;
    }

  private:
    static constexpr int64_t NEVER = std::numeric_limits<int64_t>::max();

    void Update();
    double SumJoules() const;
    /// In seconds from m_now, if no other frame begins. On the fast engine it may be too short.
    double PredictLifetime() const;
    void WatchBattery();
    void CheckBattery();

    Watts m_watts;
    std::optional<double> m_capacity;
    std::function<void()> m_onEmpty;
    FastNetDevice* m_fast{nullptr};
    m6_dcf_usage m_usage{}; ///< of that device, at m_now
    bool m_isOn{true};
    std::optional<Time> m_death;

    // All in nanoseconds. The three sums reach up to m_now. From then on the radio transmits until
    // m_transmitEnd, receives until m_signalEnd if that is later, and then is idle.
    int64_t m_transmitting{0};
    int64_t m_receiving{0};
    int64_t m_idling{0};
    int64_t m_now{0};
    int64_t m_transmitEnd{0};
    int64_t m_signalEnd{0};
    int64_t m_doubtEnd{0}; ///< until then the fast engine may yet tell of a signal
    int64_t m_checkAt{NEVER};
};

} // namespace ns3::manet6

#endif
