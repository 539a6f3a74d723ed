# Installs the ns-3 library and the command, and describes the Debian package.
set_target_properties(ns3-manet6 PROPERTIES
  EXPORT_NAME ns3 SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
)
install(TARGETS ns3-manet6 EXPORT manet6 INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${manet6_public_headers} ${PROJECT_BINARY_DIR}/include/ns3/manet6-module.h
  DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3
)
list(TRANSFORM manet6_ns3_modules PREPEND -lns3- OUTPUT_VARIABLE flags)
list(JOIN flags " " flags)
manet6_install_pkg_config(manet6 "-lns3-manet6 ${flags}")

# The command's own folder has the layout of a checkout, with the programs in bin/.
set(home lib/manet6)
set(programs manet6-runner)
if(TARGET manet6-node)
  list(APPEND programs manet6-field manet6-hybrid manet6-inspect manet6-merge manet6-node
    manet6-supervisor manet6-testbed)
endif()
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_PREFIX}/${home}/bin ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(${programs} PROPERTIES INSTALL_RPATH $ORIGIN/${to_libraries})
install(TARGETS ${programs} DESTINATION ${home}/bin)
install(PROGRAMS manet6 DESTINATION ${home})
install(FILES VERSION DESTINATION ${home})
install(DIRECTORY scripts/manet6 DESTINATION ${home}/scripts PATTERN __pycache__ EXCLUDE)
install(PROGRAMS scripts/guest-init scripts/install-packages DESTINATION ${home}/scripts)
install(CODE "
  execute_process(
    COMMAND \"${CMAKE_COMMAND}\" -E env \"PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts\"
            /usr/bin/python3 -BPs -m manet6.study.identity
    OUTPUT_FILE \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${home}/SOURCES\" RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR \"The manet6 command needs /usr/bin/python3, version 3.11 or later\")
  endif()
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${CMAKE_INSTALL_PREFIX}/${home}/SOURCES\")

  # The command writes no bytecode. A hash stays valid where a copy changes the files' times.
  execute_process(
    COMMAND /usr/bin/python3 -BI -m compileall -qf --invalidation-mode checked-hash
            -d \"\${CMAKE_INSTALL_PREFIX}/${home}/scripts\"
            \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${home}/scripts\")
  file(GLOB_RECURSE bytecode RELATIVE \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${home}\"
       \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${home}/scripts/*.pyc\")
  foreach(file IN LISTS bytecode)
    list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${CMAKE_INSTALL_PREFIX}/${home}/\${file}\")
  endforeach()
")

function(manet6_install_link name folder target)
  get_filename_component(from ${folder} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH way ${from} ${target})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/link)
  file(CREATE_LINK ${way} ${PROJECT_BINARY_DIR}/link/${name} SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/link/${name} DESTINATION ${folder})
endfunction()
manet6_install_link(manet6 ${CMAKE_INSTALL_BINDIR} ${CMAKE_INSTALL_PREFIX}/${home}/manet6)
manet6_install_link(examples ${home} ${CMAKE_INSTALL_FULL_DATADIR}/manet6/examples)

# What plugins need: the headers, and the sources for `new-protocol --from` and `plugin test|fuzz`.
configure_file(test/network/network.h include/manet6/test/network.h COPYONLY)
install(FILES test/network/network.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/manet6/test)
manet6_install_link(include ${home} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
install(DIRECTORY model/core DESTINATION ${home}/model PATTERN *.cmake EXCLUDE)
install(DIRECTORY test/network DESTINATION ${home}/test FILES_MATCHING PATTERN *.[ch])
install(FILES test/fuzz/router_fuzz.c test/fuzz/script.h DESTINATION ${home}/test/fuzz)

set(shared ${CMAKE_INSTALL_DATADIR}/manet6)
install(FILES doc/manet6.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES LICENSE README.md DESTINATION ${shared})
install(DIRECTORY doc examples wireshark DESTINATION ${shared}
  PATTERN runner EXCLUDE PATTERN CMakeLists.txt EXCLUDE PATTERN .* EXCLUDE
  PATTERN build EXCLUDE PATTERN results EXCLUDE
)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The manet6 project")
set(CPACK_PACKAGE_DESCRIPTION "AODV6, HEAT field routing and tree-prefix routing, with a cause for each lost packet.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.11), python3-matplotlib, python3-tqdm, gcc")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "libc6-dev, libcmocka-dev, libns3-dev, python3-networkx, python3-scipy"
)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "clang, clang-format, libclang-rt-dev, llvm")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
