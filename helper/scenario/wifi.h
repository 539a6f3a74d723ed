// The plan's wifi settings.
#ifndef MANET6_RUNNER_WIFI_H
#define MANET6_RUNNER_WIFI_H

#include "../../model/radio/link-monitor.h"
#include "plan.h"

#include "ns3/manet6-wifi-settings.h"
#include "ns3/net-device.h"

namespace ns3::manet6
{

WifiSettings WifiSettingsOf(const Json& radio);

/**
 * Gives a device the queue that the radio asks for, if any. Call it after the node has its stack
 * and before it has addresses. \p protocol is that of the node's router, or null.
 */
void InstallQueue(const Json& radio, const Ptr<NetDevice>& device, const m6_protocol* protocol);
/// The same for a node whose router is in another process.
void InstallQueue(const Json& radio,
                  const Ptr<NetDevice>& device,
                  const LinkMonitor::Filter& isControl);

} // namespace ns3::manet6

#endif
