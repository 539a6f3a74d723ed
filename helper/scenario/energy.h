// The energy that each radio uses, and the batteries that it comes from.
#ifndef MANET6_RUNNER_ENERGY_H
#define MANET6_RUNNER_ENERGY_H

#include "summary.h"

#include <memory>

namespace ns3::manet6
{

class RadioMeter;

class Energy
{
  public:
    /// This object and the world must last until the simulator is destroyed.
    Energy(const Json& plan, World& world);
    Energy(const Energy&) = delete;
    Energy& operator=(const Energy&) = delete;

    void AddTo(Findings& findings) const;

  private:
    void OnIdealFrame(const LinkMap& links, uint32_t sender, const Time& duration) const;

    std::vector<std::shared_ptr<RadioMeter>> m_meters; ///< by node
    std::vector<double> m_joulesInWarmup;              ///< by node
};

} // namespace ns3::manet6

#endif
