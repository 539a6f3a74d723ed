"""The build as contrib/manet6 of ns-3.35, the last version with waf."""

import re


def build(bld):
    files = [bld.path.find_node("cmake/sources.cmake"),
             *bld.path.ant_glob("model/core/**/sources.cmake")]
    lists = {}
    for name, entries in re.findall(r"(?:set\(|list\(APPEND )manet6_(\w+)([^)]*)\)",
                                    "".join(each.read() for each in files)):
        lists.setdefault(name, []).extend(entries.split())
    needed = lists["ns3_modules"] + lists["ns3_modules_to_try"]
    minor = re.match(r"3\.(\d+)", bld.srcnode.find_node("VERSION").read())
    defines = ["MANET6_NS3_MINOR=" + (minor.group(1) if minor else "35")]

    module = bld.create_ns3_module("manet6", needed)
    module.features += " c"
    module.source = lists["core_sources"] + lists["dcf_sources"] + lists["module_sources"]
    module.defines = defines
    module.lib = ["dl"]
    # waf gives a C++ library's own flags to its C++ files alone.
    module.cflags = ["-std=c11", "-O2", "-fPIC"]

    tests = bld.create_ns3_module_test_library("manet6")
    tests.source = lists["test_sources"]
    tests.defines = defines

    headers = bld(features="ns3header")
    headers.module = "manet6"
    headers.source = lists["public_headers"]

    if bld.env.ENABLE_EXAMPLES:
        bld.manet6_examples = lists["examples"]
        bld.recurse("examples")
