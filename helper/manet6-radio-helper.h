/**
 * @file
 * The radios that scenarios use, for programs of your own.
 */
#ifndef MANET6_RADIO_HELPER_H
#define MANET6_RADIO_HELPER_H

#include "ns3/manet6-link-map.h"
#include "ns3/manet6-wifi-settings.h"
#include "ns3/net-device-container.h"
#include "ns3/vector.h"

#include <limits>
#include <string>
#include <vector>

namespace ns3
{

namespace manet6
{
struct RadioTruth;
} // namespace manet6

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

    /// What simulates the MAC and the PHY.
    enum class Engine
    {
        NS3, ///< ns-3's own wifi, which is the reference
        FAST ///< manet6's 802.11b at constant rates, which gives the same results in less time
    };

    /// Wifi that is heard at full strength within \p range metres and not at all beyond.
    static Manet6RadioHelper Disk(double range);
    /// Wifi with log-distance loss, in which slow frames carry further than fast ones.
    static Manet6RadioHelper LogDistance(const Propagation& propagation);
    /**
     * Wifi with ns-2's radio: two-ray ground loss, and fixed thresholds. On the ground, frames of
     * every rate are received within \p range metres, and sensed within 550 m or that range.
     */
    static Manet6RadioHelper TwoRay(double range = 250);
    /// No MAC and no collisions, for studies of paths.
    static Manet6RadioHelper Ideal(double range);

    /// In Mb/s; the defaults are 11 and 1. 802.11b has 1, 2, 5.5 and 11, and aborts for others.
    void SetRates(double data, double broadcast);

    /// Sets the rates too. The ideal radio uses only those.
    void SetWifi(const manet6::WifiSettings& settings);

    /**
     * Beyond the range and within \p metres, a frame keeps the medium busy but is not received.
     * Aborts unless the radio is Disk or TwoRay and this is at least its range.
     */
    void SetCarrierSenseRange(double metres);

    /**
     * Adds a normally distributed value to each link's loss. It depends only on the places of the
     * two ends and on ns-3's seed and run number. Aborts unless the radio is LogDistance.
     *
     * \param deviation the standard deviation, in dB
     * \param distance when one end has moved this many metres, the correlation is 1/e
     */
    void SetShadowing(double deviation, double distance = 50);

    /// Links that cross it lose \p loss dB. Aborts unless the radio is LogDistance or TwoRay.
    void AddWall(const Vector2D& from, const Vector2D& to, double loss);

    /**
     * Gives each card a transmit power of its own, uniformly from an interval of \p decibels around
     * the radio's, by ns-3's seed and run number. Aborts unless the radio is LogDistance or TwoRay.
     */
    void SetPowerSpread(double decibels);

    /**
     * On TwoRay, a node's z raises its antenna, up to this height in metres. There is no limit by
     * default; with 0 for a flat network, the simulation is faster.
     */
    void SetCeiling(double metres);

    /**
     * The default is Engine::NS3. The devices of Engine::FAST are no WifiNetDevice, and have none
     * of its trace sources. With it, Install aborts for settings and attribute defaults that it
     * lacks, and the simulation aborts if a node runs ns-3's AODV, which would have no link
     * feedback. Aborts for the ideal radio.
     */
    void SetEngine(Engine engine);

    /// Whether Engine::NS3 uses Manet6WifiPhyHelper, as by default, or ns-3's own channel.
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
        TWO_RAY,
        IDEAL
    };

    struct WallSettings
    {
        Vector2D from;
        Vector2D to;
        double loss;
    };

    Manet6RadioHelper(Model model, double range);
    bool HasPathLoss() const;
    void MapSignals(const NodeContainer& nodes, manet6::RadioTruth& truth) const;
    void InstallWifi(const NodeContainer& nodes, const manet6::RadioTruth& truth);
    void InstallFast(const manet6::RadioTruth& truth);
    void InstallIdeal(const NodeContainer& nodes);

    Model m_model;
    double m_range;
    double m_carrierSenseRange;
    Propagation m_propagation;
    double m_shadowing{0};
    double m_shadowingDistance{0};
    std::vector<WallSettings> m_walls;
    double m_powerSpread{0};
    double m_ceiling{std::numeric_limits<double>::infinity()};
    manet6::WifiSettings m_wifi;
    Engine m_engine{Engine::NS3};
    bool m_culls{true};
    Ptr<manet6::LinkMap> m_links;
    NetDeviceContainer m_devices;
};

} // namespace ns3

#endif
