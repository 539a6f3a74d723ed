#include "shared-track.h"

#include "../../helper/scenario/tracks.h"
#include "../../model/radio/track-mobility.h"

#include <sys/mman.h>

namespace ns3::manet6
{

namespace
{

using Clock = std::chrono::steady_clock;

int64_t
NanosecondsOf(Clock::time_point time)
{
    return std::chrono::nanoseconds(time.time_since_epoch()).count();
}

void
WriteAt(int file, const void* bytes, size_t length, off_t offset)
{
    Require(pwrite(file, bytes, length, offset) == static_cast<ssize_t>(length),
            "write",
            "a node's track");
}

Json
ReadTrack(int file)
{
    struct stat status = {};
    Require(fstat(file, &status) == 0, "read", "this node's track");
    std::string bytes(status.st_size, '\0');
    Require(pread(file, bytes.data(), bytes.size(), 0) == status.st_size,
            "read",
            "this node's track");
    return Json::parse(bytes.substr(sizeof(int64_t)));
}

/// Moves along the track by the run's clock, although the router's own clock has another zero.
class RunMobility : public MobilityModel
{
  public:
    explicit RunMobility(int file)
        : m_file(file),
          m_track(ReadTrack(file)),
          m_first(WaypointsOf(m_track).at(0).position)
    {
        Simulator::ScheduleNow([this] { m_ownStart = NanosecondsOf(Clock::now()); });
    }

  private:
    /// Null until both the run and this router have started.
    const MobilityModel* GetMovement() const
    {
        int64_t runStart = 0;
        if (!m_movement && m_ownStart != 0 &&
            pread(m_file, &runStart, sizeof runStart, 0) == sizeof runStart && runStart != 0)
        {
            std::vector<Waypoint> points = WaypointsOf(m_track, NanoSeconds(runStart - m_ownStart));
            points.emplace(points.begin(), Min(points.front().time, Time(0)), m_first);
            m_movement = CreateObject<TrackMobility>(points);
        }
        return PeekPointer(m_movement);
    }

    Vector DoGetPosition() const override
    {
        return GetMovement() ? m_movement->GetPosition() : m_first;
    }

    Vector DoGetVelocity() const override
    {
        return GetMovement() ? m_movement->GetVelocity() : Vector();
    }

    void DoSetPosition(const Vector&) override
    {
        NS_FATAL_ERROR("only the scenario moves a testbed's node");
    }

    Descriptor m_file;
    Json m_track;
    Vector m_first;
    int64_t m_ownStart{0};
    mutable Ptr<MobilityModel> m_movement;
};

} // namespace

SharedTrack::SharedTrack(const Json& track)
    : m_file(memfd_create("manet6-track", MFD_CLOEXEC))
{
    Require(m_file >= 0, "make", "a file for a node's track");
    std::string text = track.dump();
    WriteAt(m_file, text.data(), text.size(), sizeof(int64_t));
}

void
SharedTrack::SetStart(Clock::time_point start) const
{
    int64_t nanoseconds = NanosecondsOf(start);
    WriteAt(m_file, &nanoseconds, sizeof nanoseconds, 0);
}

Ptr<MobilityModel>
SharedTrack::Follow(int descriptor)
{
    return CreateObject<RunMobility>(descriptor);
}

} // namespace ns3::manet6
