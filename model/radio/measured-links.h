// Internal. Links whose quality over time was measured. It is aggregated to a link map, whose
// topology then changes with the simulator's clock.
#ifndef MANET6_MEASURED_LINKS_H
#define MANET6_MEASURED_LINKS_H

#include "../manet6-link-map.h"

#include "ns3/nstime.h"

#include <array>
#include <map>

namespace ns3::manet6
{

class MeasuredLinks : public Object
{
  public:
    /// One direction of a link, for one kind of frame, from `start` until just before `stop`.
    struct Row
    {
        Time start;
        Time stop;
        uint32_t sender;
        uint32_t receiver;
        bool isUnicast;
        double share; ///< of the frames that arrived; for unicasts, after all their retries
        std::optional<double> signalDbm;
    };

    static TypeId GetTypeId();

    /// The rows of one link and kind must not overlap. After \p period they start again.
    static void Install(LinkMap& links, const std::vector<Row>& rows, const Time& period);

    double GetBroadcastShare(uint32_t sender, uint32_t receiver) const;
    /// The chance of one attempt that gives the unicasts' share. Nothing if none were measured.
    std::optional<double> GetUnicastAttempt(uint32_t sender, uint32_t receiver) const;
    std::optional<double> GetSignal(uint32_t sender, uint32_t receiver) const;

  private:
    const Row* Find(uint32_t sender, uint32_t receiver, bool isUnicast) const;

    /// By sender and receiver: the rows of broadcasts and of unicasts, each in the order of time.
    std::map<std::pair<uint32_t, uint32_t>, std::array<std::vector<Row>, 2>> m_rows;
    Time m_period;
};

} // namespace ns3::manet6

#endif
