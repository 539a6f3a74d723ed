#include "searches.h"

#include "../recorder/figures.h"

namespace ns3::manet6
{

namespace
{

uint64_t
CountSent(const Results& results, const std::vector<std::string>& names)
{
    uint64_t count = 0;
    for (const std::string& name : names)
    {
        auto found = results.control.find("share_" + name);
        count += found == results.control.end() ? 0 : found->second;
    }
    return count;
}

Json
DescribePackets(const Results& results)
{
    uint64_t search = CountSent(results, {"search", "answer"});
    uint64_t index = CountSent(results, {"publish", "withdraw", "stored", "report", "bulletin"});
    uint64_t transfer = CountSent(results, {"locate", "request", "block", "gone"});
    return {{"all", results.controlPackets},
            {"search", search},
            {"index", index},
            {"transfer", transfer},
            {"routing", results.controlPackets - search - index - transfer}};
}

} // namespace

Json
DescribeDelays(std::vector<Time> delays)
{
    Json described = {{"mean", Scaled(MeanSeconds(delays), 1e3)},
                      {"p50", nullptr},
                      {"p95", nullptr}};
    if (!delays.empty())
    {
        std::sort(delays.begin(), delays.end());
        described["p50"] = InUnits(NearestRank(delays, 50), 1e6);
        described["p95"] = InUnits(NearestRank(delays, 95), 1e6);
    }
    return described;
}

void
WriteSearches(const std::vector<SearchRecord>& searches, std::ostream& out)
{
    auto seconds = [](const std::optional<Time>& time) { return time ? FormatSeconds(*time) : ""; };
    out << "at_s,node,object,shortest_hops,outcome,search_s,retrieval,retrieval_s\n";
    for (const SearchRecord& search : searches)
    {
        out << seconds(search.at) << ',' << search.node << ',' << search.object << ','
            << (search.shortestHops ? std::to_string(*search.shortestHops) : "") << ','
            << search.outcome << ',' << seconds(search.delay) << ',' << search.retrieval << ','
            << seconds(search.retrievalDelay) << '\n';
    }
}

Json
SummarizeSearches(const std::vector<SearchRecord>& searches, const Results& results)
{
    std::vector<Time> searchDelays;
    std::vector<Time> retrievalDelays;
    std::map<std::string, uint64_t> failed;
    uint64_t reachable = 0;
    uint64_t foundOfReachable = 0;
    uint64_t retrievals = 0;
    for (const SearchRecord& search : searches)
    {
        reachable += search.shortestHops ? 1 : 0;
        foundOfReachable += search.shortestHops && search.delay ? 1 : 0;
        retrievals += search.retrieval.empty() ? 0 : 1;
        if (search.delay)
        {
            searchDelays.push_back(*search.delay);
        }
        else
        {
            failed[search.shortestHops ? search.outcome : "unreachable"]++;
        }
        if (search.retrievalDelay)
        {
            retrievalDelays.push_back(*search.retrievalDelay);
        }
    }
    return {{"searches", searches.size()},
            {"found", searchDelays.size()},
            {"success_ratio", OrNull(Ratio(searchDelays.size(), searches.size()))},
            {"reachable", reachable},
            {"reachable_ratio", OrNull(Ratio(foundOfReachable, reachable))},
            {"failed", failed},
            {"search_delay_ms", DescribeDelays(searchDelays)},
            {"retrievals", retrievals},
            {"retrieved", retrievalDelays.size()},
            {"retrieval_ratio", OrNull(Ratio(retrievalDelays.size(), retrievals))},
            {"retrieval_delay_ms", DescribeDelays(retrievalDelays)},
            {"packets", DescribePackets(results)}};
}

} // namespace ns3::manet6
