/**
 * @file
 * The radios that scenarios use, for programs of your own.
 */
#ifndef MANET6_RADIO_HELPER_H
#define MANET6_RADIO_HELPER_H

#include "ns3/manet6-link-map.h"
#include "ns3/manet6-wifi-settings.h"
#include "ns3/net-device-container.h"

#include <string>

namespace ns3
{

/// Makes the radios of manet6's scenarios, and the link map that knows their true links.
class Manet6RadioHelper
{
  public:
    /// Log-distance loss, with optional fading.
    struct Propagation
    {
        double exponent{3};          ///< The path loss exponent, above 0.
        double referenceLoss{40.05}; ///< In dB, at one metre.
        double txPower{16.02};       ///< In dBm.
        double fading{0};            ///< Nakagami's m; 0 is no fading.
    };

    /// 802.11b ad hoc, heard at full strength within \p range metres and not at all beyond.
    static Manet6RadioHelper Disk(double range);
    /// 802.11b ad hoc with log-distance loss, in which slow frames carry further than fast ones.
    static Manet6RadioHelper LogDistance(const Propagation& propagation);
    /// No MAC and no collisions, for studies of paths.
    static Manet6RadioHelper Ideal(double range);

    /// In Mb/s; the defaults are 11 and 1. 802.11b has 1, 2, 5.5 and 11, and aborts for others.
    void SetRates(double data, double broadcast);

    /// Sets the rates too. The ideal radio uses only those.
    void SetWifi(const manet6::WifiSettings& settings);

    /// Whether to use Manet6WifiPhyHelper, as by default, or ns-3's own channel.
    void SetCulling(bool culls);

    /// Makes one network. Aborts unless each node has a mobility model. \return the new devices
    NetDeviceContainer Install(const NodeContainer& nodes);

    /// \return the link map of the last Install. Aborts before the first.
    Ptr<manet6::LinkMap> GetLinks() const;
    /// Writes PREFIX-NODE.pcap for each node of the last Install.
    void EnablePcap(const std::string& prefix) const;
    /// Fixes the random streams of the last Install. \return the number of streams used
    int64_t AssignStreams(int64_t stream) const;

  private:
    enum class Model
    {
        DISK,
        LOG_DISTANCE,
        IDEAL
    };

    Manet6RadioHelper(Model model, double range);
    void InstallWifi(const NodeContainer& nodes);
    void InstallIdeal(const NodeContainer& nodes);

    Model m_model;
    double m_range;
    Propagation m_propagation;
    manet6::WifiSettings m_wifi;
    bool m_culls{true};
    Ptr<manet6::LinkMap> m_links;
    NetDeviceContainer m_devices;
};

} // namespace ns3

#endif
