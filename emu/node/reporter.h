// Sends a router's reports to the testbed or field run that started it.
#ifndef MANET6_REPORTER_H
#define MANET6_REPORTER_H

#include "../device/nic.h"
#include "host-port.h"
#include "report.h"

namespace ns3::manet6
{

class Reporter
{
  public:
    /// The router stops when the other end of \p fd is closed.
    Reporter(int fd,
             uint32_t node,
             CoreHost& router,
             HostPort& host,
             bool isGateway,
             RealTime& clock);

    void TellQueueOf(Nic& nic);
    void TellFramesOf(Nic& nic) const;
    void TellIdle(uint64_t question) const;
    void TellReady() const;
    void TellEnd() const;

  private:
    void Tell(Report report, m6_span frame = {}) const;
    void TellDrop(const CorePacket& packet, m6_drop_cause cause) const;
    void OnEvent(const std::string& event, Ipv6Address subject);

    int m_fd;
    uint32_t m_node;
    bool m_isGateway;
    std::string m_portName;
    Ptr<LinkMonitor> m_card; ///< null if the interface is no wifi
    CoreHost& m_router;
    const RealTime& m_clock;
};

} // namespace ns3::manet6

#endif
