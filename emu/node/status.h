// Answers `./manet6 status`: each client that connects to the socket gets one JSON document.
#ifndef MANET6_STATUS_H
#define MANET6_STATUS_H

#include "../../helper/scenario/plan.h"
#include "../device/nic.h"

namespace ns3::manet6
{

/// It must live until the simulator has stopped.
class StatusSocket
{
  public:
    StatusSocket(const char* path, std::function<Json()> describe, RealTime& clock);

  private:
    static void Answer(const std::shared_ptr<Descriptor>& client, std::string rest, int triesLeft);

    Descriptor m_listener;
};

/// The state of one router that has real interfaces.
class Status
{
  public:
    /// \param settings as a real router's
    Status(const Json& settings,
           CoreHost& router,
           std::vector<Ptr<Nic>> nics,
           const RealTime& clock);
    Status(const Status&) = delete;
    Status& operator=(const Status&) = delete;

    /// "host_interface" and "uplink" are null.
    Json Describe() const;

  private:
    using Tally = std::map<std::string, uint64_t>;

    Json DescribeInterface(Nic& nic) const;
    Json ListRoutes() const;
    Json ListNeighbors() const;
    std::string NameOf(uint8_t interface) const;

    Json m_fixed;
    CoreHost& m_router;
    std::vector<Ptr<Nic>> m_nics;
    const RealTime& m_clock;
    Tally m_sent;
    Tally m_heard;
    Tally m_dropped;
};

} // namespace ns3::manet6

#endif
