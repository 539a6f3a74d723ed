// Internal. A straight wall, which has no top and no thickness.
#ifndef MANET6_WALL_H
#define MANET6_WALL_H

#include "ns3/vector.h"

namespace ns3::manet6
{

class Wall
{
  public:
    Wall(const Vector2D& from, const Vector2D& to, double lossDb)
        : m_from(from.x - SHIFT_X_M, from.y - SHIFT_Y_M),
          m_to(to.x - SHIFT_X_M, to.y - SHIFT_Y_M),
          m_lossDb(lossDb)
    {
    }

    /// In dB; 0 unless the line between the two places crosses the wall.
    double GetLoss(const Vector& one, const Vector& other) const
    {
        Vector2D a(one.x, one.y);
        Vector2D b(other.x, other.y);
        bool crosses = IsLeftOf(m_from, m_to, a) != IsLeftOf(m_from, m_to, b) &&
                       IsLeftOf(a, b, m_from) != IsLeftOf(a, b, m_to);
        return crosses ? m_lossDb : 0;
    }

  private:
    // With round coordinates, nodes stand exactly in walls and links pass exactly through corners.
    // A tiny shift of all walls decides such cases, and counts two walls that meet as one.
    static constexpr double SHIFT_X_M = 1e-6;
    static constexpr double SHIFT_Y_M = 0.618034e-6;

    static bool IsLeftOf(const Vector2D& start, const Vector2D& end, const Vector2D& point)
    {
        return (end.x - start.x) * (point.y - start.y) > (end.y - start.y) * (point.x - start.x);
    }

    Vector2D m_from;
    Vector2D m_to;
    double m_lossDb;
};

} // namespace ns3::manet6

#endif
