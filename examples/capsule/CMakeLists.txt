cmake_minimum_required(VERSION 3.18...4.0)
project(cloud LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
# scikit-build-core finds it. With CMake alone, pass -Dhalfturn_DIR="$(python -m halfturn --cmakedir)".
find_package(halfturn 0.1 CONFIG REQUIRED)

python_add_library(cloud MODULE WITH_SOABI cloud.c)
target_link_libraries(cloud PRIVATE halfturn::halfturn)
install(TARGETS cloud DESTINATION .)
