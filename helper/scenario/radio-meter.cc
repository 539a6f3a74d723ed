#include "radio-meter.h"

#include "../../model/support/lambda-event.h"

#include <algorithm>
#include <cmath>

namespace ns3::manet6
{

namespace
{

/// Longer than any run.
constexpr double LONGEST_LIFETIME_S = 1e7;

double
SecondsOf(int64_t nanoseconds)
{
    return static_cast<double>(nanoseconds) / 1e9;
}

} // namespace

RadioMeter::RadioMeter(const Watts& watts,
                       std::optional<double> capacity,
                       std::function<void()> onEmpty)
    : m_watts(watts),
      m_capacity(capacity),
      m_onEmpty(std::move(onEmpty))
{
    WatchBattery();
}

void
RadioMeter::Follow(FastNetDevice& device)
{
    m_fast = &device;
    if (m_capacity)
    {
        device.ForeseeUse([this](int64_t until) {
            Update();
            m_doubtEnd = std::max(m_doubtEnd, until);
            WatchBattery();
        });
    }
}

void
RadioMeter::OnTransmit(const Time& duration)
{
    Update();
    m_transmitEnd = m_now + duration.GetNanoSeconds();
    WatchBattery();
}

void
RadioMeter::OnSignal(const Time& duration)
{
    Update();
    m_signalEnd = std::max(m_signalEnd, m_now + duration.GetNanoSeconds());
    WatchBattery();
}

void
RadioMeter::SetPower(bool on)
{
    Update();
    m_isOn = on;
    WatchBattery();
}

double
RadioMeter::GetJoules()
{
    Update();
    return SumJoules();
}

double
RadioMeter::SumJoules() const
{
    double used = m_watts.transmit * SecondsOf(m_transmitting) +
                  m_watts.receive * SecondsOf(m_receiving) + m_watts.idle * SecondsOf(m_idling);
    return m_capacity && (m_death || used > *m_capacity) ? *m_capacity : used;
}

std::optional<Charge>
RadioMeter::GetCharge()
{
    double used = GetJoules();
    return m_capacity ? std::optional(Charge{*m_capacity - used, *m_capacity}) : std::nullopt;
}

void
RadioMeter::Update()
{
    int64_t now = Simulator::Now().GetNanoSeconds();
    int64_t transmitting = std::clamp(m_transmitEnd, m_now, now) - m_now;
    int64_t active = std::clamp(m_signalEnd, m_now + transmitting, now) - m_now;
    if (m_fast)
    {
        m6_dcf_usage earlier = std::exchange(m_usage, m_fast->GetUsage());
        transmitting = m_usage.transmitting.total - earlier.transmitting.total;
        active = m_usage.active.total - earlier.active.total;
        m_transmitEnd = m_usage.transmitting.end;
        m_signalEnd = m_usage.active.end;
    }
    if (m_isOn)
    {
        m_transmitting += transmitting;
        m_receiving += active - transmitting;
        m_idling += now - m_now - active;
    }
    m_now = now;
}

double
RadioMeter::PredictLifetime() const
{
    double joules = m_capacity.value_or(0) - SumJoules();
    double lifetime = 0;
    int64_t transmitEnd = std::max(m_transmitEnd, m_now);
    int64_t signalEnd = std::max(m_signalEnd, transmitEnd);
    int64_t doubtEnd = std::max(m_doubtEnd, signalEnd);
    for (auto [watts, seconds] :
         {std::pair(m_watts.transmit, SecondsOf(transmitEnd - m_now)),
          {m_watts.receive, SecondsOf(signalEnd - transmitEnd)},
          {std::max(m_watts.receive, m_watts.idle), SecondsOf(doubtEnd - signalEnd)},
          {m_watts.idle, LONGEST_LIFETIME_S}})
    {
        if (joules <= watts * seconds)
        {
            return lifetime + (joules > 0 ? joules / watts : 0);
        }
        joules -= watts * seconds;
        lifetime += seconds;
    }
    return lifetime;
}

// The check comes after half of the predicted time, so that few frames need an earlier one.
void
RadioMeter::WatchBattery()
{
    constexpr int64_t NEAR_NS = 1'000'000;
    if (!m_isOn || !m_capacity)
    {
        return;
    }
    int64_t lifetime = std::llround(PredictLifetime() * 1e9);
    if (m_now + lifetime < m_checkAt)
    {
        int64_t wait = lifetime < NEAR_NS ? lifetime : lifetime / 2;
        m_checkAt = m_now + wait;
        RunAfter(NanoSeconds(wait), [this] { CheckBattery(); });
    }
}

void
RadioMeter::CheckBattery()
{
    Update();
    if (m_now != m_checkAt)
    {
        return;
    }
    m_checkAt = NEVER;
    if (m_isOn && PredictLifetime() < SecondsOf(1))
    {
        m_death = Simulator::Now();
        m_onEmpty();
    }
    WatchBattery();
}

} // namespace ns3::manet6
