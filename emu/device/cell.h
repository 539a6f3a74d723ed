// The ad hoc cell that a router's settings name.
#ifndef MANET6_CELL_H
#define MANET6_CELL_H

#include "../../helper/scenario/plan.h"
#include "system-api.h"

namespace ns3::manet6
{

/// Its SSID is empty if the settings have none.
inline m6_cell
CellOf(const Json& settings)
{
    m6_cell cell{};
    settings.value("ssid", "").copy(cell.ssid, M6_SSID_MAX);
    cell.frequency = settings.value("frequency", 0U);
    return cell;
}

} // namespace ns3::manet6

#endif
