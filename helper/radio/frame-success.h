// Internal. Whether a frame arrives at a given signal, by ns-3's own error model.
#ifndef MANET6_FRAME_SUCCESS_H
#define MANET6_FRAME_SUCCESS_H

#include "ns3/manet6-wifi-settings.h"

#include <string>

namespace ns3::manet6
{

/// One of WifiPhy's attributes in dB or dBm. All here follow these defaults.
double PhyDefault(const std::string& name);

/// \param noiseFigure in dB
double NoiseWatts(double noiseFigure);

/// What the two antennas add to a signal, in dB.
double AntennaGain();

/// The probability that one attempt arrives at a steady signal. \p bytes count from the network
/// header on. Under rate control, a unicast is taken to have the lowest rate.
double FrameSuccess(const WifiSettings& wifi, double signalDbm, uint32_t bytes, bool isBroadcast);

/// How often the MAC sends a unicast before it gives up: 7 times, or 4 with RTS/CTS.
uint32_t UnicastAttempts(const WifiSettings& wifi, uint32_t bytes);

} // namespace ns3::manet6

#endif
