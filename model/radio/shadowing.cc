#include "shadowing.h"

#include "ns3/random-variable-stream.h"

#include <algorithm>
#include <cmath>

namespace ns3::manet6
{

Shadowing::Shadowing(double deviationDb, double distance, int64_t stream)
    : m_deviationDb(deviationDb),
      m_distance(distance)
{
    auto normal = CreateObject<NormalRandomVariable>();
    normal->SetStream(stream);
    for (Wave& wave : m_waves)
    {
        std::array<double, 6> draws{};
        std::generate(draws.begin(), draws.end(), [&normal] { return normal->GetValue(); });
        // Such a ratio has the Cauchy distribution, the spectrum of an exponential correlation.
        double scale = 1 / (distance * std::max(std::abs(draws[3]), 1e-6));
        wave = {{scale * draws[0], scale * draws[1], scale * draws[2]},
                std::atan2(draws[4], draws[5])};
    }
}

Shadowing::Sample
Shadowing::SampleAt(const Vector& place) const
{
    Sample sample{};
    for (size_t i = 0; i < WAVES; i++)
    {
        const auto& [along, phase] = m_waves[i];
        sample[i] = std::cos(along.x * place.x + along.y * place.y + along.z * place.z + phase);
    }
    return sample;
}

double
Shadowing::GetGain(const Sample& a, const Sample& b, double metres) const
{
    double sum = 0;
    for (size_t i = 0; i < WAVES; i += 2)
    {
        sum += a[i] * b[i + 1] + a[i + 1] * b[i];
    }
    // Each product has a variance of 1/4. A pair's two products are alike if the ends are close.
    double variance = WAVES / 4.0 * (1 + std::exp(-2 * metres / m_distance));
    return m_deviationDb * std::clamp(sum / std::sqrt(variance), -MOST_DEVIATIONS, MOST_DEVIATIONS);
}

} // namespace ns3::manet6
