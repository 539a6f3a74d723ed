#ifndef MANET6_WIFI_PHY_HELPER_H
#define MANET6_WIFI_PHY_HELPER_H

#include "ns3/yans-wifi-helper.h"

namespace ns3
{

/**
 * In place of YansWifiPhyHelper, and with the same results: its PHYs do no work for receivers that
 * cannot hear them. The channel's models and
 * the receivers' sensitivity and gain must not change once a frame has been sent.
 */
class Manet6WifiPhyHelper : public YansWifiPhyHelper
{
  public:
    Manet6WifiPhyHelper();
};

} // namespace ns3

#endif
