# test/e2e/test_released.py builds these as a user would. Here they only come before the linters.
file(GLOB programs */c/*.c */c++/*.cc)
add_library(manet6-released-programs OBJECT EXCLUDE_FROM_ALL ${programs})
target_link_libraries(manet6-released-programs PRIVATE ns3-manet6)
