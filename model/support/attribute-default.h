// Internal. The value that new objects of an ns-3 type get, after any Config::SetDefault.
#ifndef MANET6_ATTRIBUTE_DEFAULT_H
#define MANET6_ATTRIBUTE_DEFAULT_H

#include "ns3/type-id.h"

#include <optional>

namespace ns3::manet6
{

/// The attribute's number in the type that declares it; nothing if the type does not.
inline std::optional<size_t>
FindAttribute(const TypeId& type, const std::string& name)
{
    for (size_t i = 0; i < type.GetAttributeN(); i++)
    {
        if (type.GetAttribute(i).name == name)
        {
            return i;
        }
    }
    return std::nullopt;
}

/// \param otherwise for a version of ns-3 that lacks the attribute
template <typename Value, typename Plain>
Plain
DefaultOf(const TypeId& type, const std::string& name, Plain otherwise)
{
    std::optional<size_t> index = FindAttribute(type, name);
    // A scenario counts a default as used once it has been copied, as it is into a new object.
    auto value =
        index ? DynamicCast<Value>(type.GetAttribute(*index).initialValue->Copy()) : nullptr;
    return value ? static_cast<Plain>(value->Get()) : otherwise;
}

} // namespace ns3::manet6

#endif
