// Internal. The air of the fast engine: it finds the paths of a frame, and holds what the engine's
// stations share.
#ifndef MANET6_FAST_CHANNEL_H
#define MANET6_FAST_CHANNEL_H

#include "../manet6-link-map.h"
#include "position-grid.h"
#include "signal-map.h"

#include "ns3/channel.h"
#include "ns3/mac48-address.h"
#include "ns3/random-variable-stream.h"

extern "C"
{
#include "../dcf/dcf.h"
}

namespace ns3::manet6
{

/// An ACK must begin within one slot, which over 3 km it cannot. Real long links get longer slots;
/// here the signal is taken to be faster, which leaves short links as they are.
constexpr int64_t LONGEST_DELAY_NS = 9900;

/// Nothing for a rate that 802.11b lacks.
std::optional<m6_dcf_rate> FindDcfRate(double megabits);
double MegabitsOf(unsigned dcfRate);

class FastChannel : public Channel
{
  public:
    /// Signals in dBm.
    struct Disk
    {
        double range{0};
        double carrierSenseRange{0};
        double withinRange{0};
        double beyondRange{0};
    };

    struct Settings
    {
        m6_dcf_settings dcf{};
        Ptr<LinkMap> links;
        std::shared_ptr<const SignalMap> signals; ///< null for the disk
        Disk disk;
        double fading{0};     ///< Nakagami's m, or 0
        double gain{0};       ///< of both antennas, in dB
        double weakestDbm{0}; ///< behind the antenna; a weaker frame goes unnoticed
    };

    static TypeId GetTypeId();

    FastChannel(const m6_dcf_host& host, Settings settings);
    ~FastChannel() override;

    const m6_dcf_settings& GetDcfSettings() const
    {
        return m_settings.dcf;
    }

    /// Makes the station of a device that has its node, whose id is the station's too.
    m6_dcf_station* Join(NetDevice& device);
    /// Destroys the station.
    void Leave(uint32_t id);

    void SetAddress(uint32_t id, const Mac48Address& address);

    const Address& GetAddress(uint32_t id) const
    {
        return m_members[id].address;
    }

    /// A station's id, M6_DCF_EVERYONE or M6_DCF_NOBODY.
    uint32_t FindReceiver(const Mac48Address& address) const;

    /// They are valid until the next call. \param powerCut in dB
    const std::vector<m6_dcf_path>& FindPaths(const m6_dcf_transmission& sent, double powerCut);

    /// Of the fading. \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(size_t index) const override;

    bool hasOverhearers{false}; ///< some station passes up the unicasts for others

  private:
    struct Member
    {
        m6_dcf_station* station{nullptr};
        Address address{Mac48Address()};
    };

    double FindReach() const;
    /// With the gain of the antennas, and without fading.
    double GetWatts(uint32_t sender, const PositionGrid::Neighbor& receiver, double powerCut) const;
    double DrawFadingGain() const;
    void DoDispose() override;

    Settings m_settings;
    m6_dcf_medium* m_medium;
    double m_reach;
    double m_weakestWatts;
    double m_wattsWithinRange;
    double m_wattsBeyondRange;
    std::optional<PositionGrid> m_grid;
    Ptr<ErlangRandomVariable> m_wholeFading; ///< for a whole m, since it is faster
    Ptr<GammaRandomVariable> m_anyFading;
    std::vector<Ptr<NetDevice>> m_devices;
    std::vector<Member> m_members; ///< by id
    std::unordered_map<uint64_t, uint32_t> m_ids;
    std::vector<PositionGrid::Neighbor> m_near;
    std::vector<m6_dcf_path> m_paths;
};

} // namespace ns3::manet6

#endif
