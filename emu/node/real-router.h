// One router, joined to real NICs, to the host's programs, and to `status` and `share`.
#ifndef MANET6_REAL_ROUTER_H
#define MANET6_REAL_ROUTER_H

#include "address-watch.h"
#include "capture.h"
#include "host-uplink.h"
#include "reporter.h"
#include "share-service.h"
#include "status.h"

namespace ns3::manet6
{

class RealRouter
{
  public:
    RealRouter(const Json& settings, const m6_keeper& keeper, RealTime& clock);
    ~RealRouter();
    RealRouter(const RealRouter&) = delete;
    RealRouter& operator=(const RealRouter&) = delete;

    /// For the setting "hold": waits for START_SIGNAL. \return false if it is to stop instead
    bool AwaitStart(int stopSignals) const;

    /// Says that the router runs, and from then on reports changes of links and addresses.
    void Announce(const Json& settings);

  private:
    std::vector<Ptr<Nic>> InstallNics(const m6_keeper& keeper,
                                      const Json& settings,
                                      RealTime& clock) const;
    HostUplink* InstallUplink(const m6_keeper& keeper, RealTime& clock);
    Json DescribeStatus() const;
    int GetSmallestMtu() const;
    void StartCapture(const std::string& path, bool append);
    void OnLinkChange(const Nic& nic) const;
    void OnUplinkChange() const;
    /// Prints nothing on a testbed, which has many routers.
    void Tell(const std::string& message) const;

    std::optional<Ipv6InterfaceAddress> m_address;
    Ptr<Node> m_node;
    CoreHost& m_router;
    std::vector<Ptr<Nic>> m_nics;
    HostPort m_host;
    HostUplink* m_uplink; ///< the router owns it
    Status m_status;
    StatusSocket m_statusSocket;
    ShareService m_sharing;
    std::optional<Reporter> m_reporter;
    std::optional<Capture> m_capture;
    std::optional<AddressWatch> m_addressWatch;
};

} // namespace ns3::manet6

#endif
