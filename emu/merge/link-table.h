// The links of one turn, from which of the logged frames have arrived.
#ifndef MANET6_MERGE_LINK_TABLE_H
#define MANET6_MERGE_LINK_TABLE_H

#include "../field/link-rows.h"
#include "timeline.h"

namespace ns3::manet6
{

/// For each pair of laptops of which one has heard the other, while both were logging.
std::vector<LinkRow> MeasureLinks(const Timeline& timeline);

/**
 * Rows for the links of a laptop while it was not logging. They take the share of its probes that
 * others have heard, for both directions. That is no measurement, and not for links.csv.
 */
std::vector<LinkRow> GuessUnloggedLinks(const Timeline& timeline,
                                        const std::vector<LinkRow>& measured);

/// The directions whose broadcasts were heard for some time while too few unicasts arrived.
Json ListGreyLinks(const std::vector<LinkRow>& rows, double duration);

} // namespace ns3::manet6

#endif
