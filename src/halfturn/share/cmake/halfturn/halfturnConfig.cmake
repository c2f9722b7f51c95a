# find_package(halfturn) defines the target halfturn::halfturn, for halfturn.h and
# halfturn_capsule.h. It sets no compiler flags. The capsule's header also needs Python's.

get_filename_component(halfturn_INCLUDE_DIR "${CMAKE_CURRENT_LIST_DIR}/../../../include" ABSOLUTE)

if(NOT TARGET halfturn::halfturn)
  add_library(halfturn::halfturn INTERFACE IMPORTED)
  set_property(TARGET halfturn::halfturn
               PROPERTY INTERFACE_INCLUDE_DIRECTORIES "${halfturn_INCLUDE_DIR}")
  if(UNIX)
    set_property(TARGET halfturn::halfturn PROPERTY INTERFACE_LINK_LIBRARIES m)
  endif()
endif()
