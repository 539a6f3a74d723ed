// The rows of links.csv.
#ifndef MANET6_FIELD_LINK_ROWS_H
#define MANET6_FIELD_LINK_ROWS_H

#include <cmath>
#include <optional>
#include <sstream>
#include <string>

namespace ns3::manet6
{

struct LinkRow
{
    static constexpr const char* HEADINGS =
        "start_s,stop_s,from,to,kind,sent,received,signal_dbm\n";
    /// No row is longer than this, in seconds.
    static constexpr double LONGEST = 5;

    double GetShare() const
    {
        return static_cast<double>(received) / static_cast<double>(sent);
    }

    std::string Format() const
    {
        std::ostringstream line;
        line.precision(12);
        line << start << ',' << stop << ',' << from << ',' << to << ','
             << (isUnicast ? "unicast" : "broadcast") << ',' << sent << ',' << received << ',';
        if (signalDbm)
        {
            line << std::round(*signalDbm * 10) / 10;
        }
        return line.str() + '\n';
    }

    double start{0};
    double stop{0};
    uint32_t from{0};
    uint32_t to{0};
    bool isUnicast{false};
    uint64_t sent{0};
    uint64_t received{0};
    std::optional<double> signalDbm{};
};

} // namespace ns3::manet6

#endif
