// Each public header keeps its name, and declares its own classes. A header comes after those that
// it includes, so that none can stand in for another.
#include "ns3/manet6-link-map.h"
static_assert(std::is_base_of_v<ns3::Object, ns3::manet6::LinkMap>);

#include "ns3/manet6-results.h"
static_assert(std::is_aggregate_v<ns3::manet6::Results>);

#include "ns3/manet6-recorder.h"
static_assert(std::is_copy_constructible_v<ns3::Manet6Recorder>);

#include "ns3/manet6-radio-helper.h"
static_assert(std::is_copy_assignable_v<ns3::Manet6RadioHelper>);

#include "ns3/manet6-routing-helper.h"
static_assert(std::is_base_of_v<ns3::Ipv6RoutingHelper, ns3::Manet6RoutingHelper>);

#include "ns3/aodv6-helper.h"
static_assert(std::is_base_of_v<ns3::Manet6RoutingHelper, ns3::Aodv6Helper>);

#include "ns3/heat-helper.h"
static_assert(std::is_base_of_v<ns3::Manet6RoutingHelper, ns3::HeatHelper>);

#include "ns3/orion-helper.h"
static_assert(std::is_base_of_v<ns3::Manet6RoutingHelper, ns3::OrionHelper>);

#include "ns3/tree-helper.h"
static_assert(std::is_base_of_v<ns3::Manet6RoutingHelper, ns3::TreeHelper>);

#include "ns3/manet6-ipv4-routing-helper.h"
static_assert(std::is_base_of_v<ns3::Ipv4RoutingHelper, ns3::Manet6Ipv4RoutingHelper>);
static_assert(std::is_base_of_v<ns3::Manet6Ipv4RoutingHelper, ns3::Aodv4Helper>);
static_assert(std::is_base_of_v<ns3::Manet6Ipv4RoutingHelper, ns3::Heat4Helper>);

#include "ns3/manet6-router.h"
static_assert(std::is_base_of_v<ns3::Ipv6RoutingProtocol, ns3::manet6::Router>);

#include "ns3/manet6-share-application.h"
static_assert(std::is_base_of_v<ns3::Application, ns3::manet6::ShareApplication>);

#include "ns3/manet6-share-helper.h"
static_assert(std::is_default_constructible_v<ns3::Manet6ShareHelper>);

#include "ns3/manet6-wifi-phy-helper.h"
static_assert(std::is_base_of_v<ns3::YansWifiPhyHelper, ns3::Manet6WifiPhyHelper>);
