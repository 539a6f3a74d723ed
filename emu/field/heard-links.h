// The links towards one laptop, from what it hears alone. They go into its own links.csv, and onto
// its screen, while the turn runs.
#ifndef MANET6_FIELD_HEARD_LINKS_H
#define MANET6_FIELD_HEARD_LINKS_H

#include "line-file.h"
#include "link-rows.h"
#include "probe.h"

namespace ns3::manet6
{

class HeardLinks
{
  public:
    /// \param start the time of the turn at which this laptop has joined it
    HeardLinks(const std::filesystem::path& path, uint32_t self, double start);

    void NoteBroadcast(const Probe& probe, double now);
    void NoteUnicast(uint32_t from);
    void NoteSignal(uint32_t from, double dbm);

    /// Writes the interval that ends at \p now, if it is long enough or \p isLast.
    void Tick(double now, bool isLast);

  private:
    struct Counts
    {
        uint64_t sent{0};
        uint64_t received{0};
    };

    struct Link
    {
        uint64_t broadcasts{0};        ///< in this interval
        std::optional<double> heardAt; ///< its last broadcast probe
        int64_t number{0};             ///< of that probe
        int64_t counted{0};            ///< its broadcasts that earlier rows have as sent
        uint64_t unicasts{0};          ///< in the turn
        /// The unicasts of the turn when the sender last told its count, in this interval and
        /// before.
        std::optional<Counts> told;
        std::optional<Counts> toldBefore;
        double signalSum{0};
        int signals{0};
    };

    LineFile m_file;
    uint32_t m_self;
    double m_start; ///< of this interval
    bool m_isFirst;
    std::map<uint32_t, Link> m_links;
};

} // namespace ns3::manet6

#endif
