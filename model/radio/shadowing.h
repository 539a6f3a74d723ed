// Internal. Log-normal shadowing as a fixed function of the places of a link's two ends.
//
// Each place has a value for each of a few plane waves, which come in pairs. A link's shadowing is
// the sum, over all pairs, of one wave at one end times the other wave at the other end, taken both
// ways round. So it is symmetric, and as a sum of many terms it is close to normal. The waves'
// lengths are drawn so that moving one end by d leaves a correlation of exp(-d / distance).
#ifndef MANET6_SHADOWING_H
#define MANET6_SHADOWING_H

#include "ns3/vector.h"

#include <array>
#include <cstdint>

namespace ns3::manet6
{

class Shadowing
{
  public:
    static constexpr size_t WAVES = 64;
    /// Values are cut off at this many standard deviations, so that no link is longer than a bound.
    static constexpr double MOST_DEVIATIONS = 3;

    struct Wave
    {
        Vector radiansPerMetre;
        double phase;
    };

    /// The value of each wave at one place.
    using Sample = std::array<double, WAVES>;

    /// \param stream of ns-3's random numbers
    Shadowing(double deviationDb, double distance, int64_t stream);

    Sample SampleAt(const Vector& place) const;
    /// In dB, between two places that are \p metres apart.
    double GetGain(const Sample& a, const Sample& b, double metres) const;

    double GetLargestGain() const
    {
        return MOST_DEVIATIONS * m_deviationDb;
    }

    const std::array<Wave, WAVES>& GetWaves() const
    {
        return m_waves;
    }

  private:
    double m_deviationDb;
    double m_distance;
    std::array<Wave, WAVES> m_waves;
};

} // namespace ns3::manet6

#endif
