add_executable(own-wifi own-wifi.cc)
target_compile_options(own-wifi PRIVATE -O0)
target_link_libraries(own-wifi PUBLIC ns3-manet6)
manet6_link_ns3(own-wifi aodv spectrum)
