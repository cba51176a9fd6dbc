cmake_minimum_required(VERSION 3.16)
project(port CXX)

add_executable(port port.cpp)
target_compile_features(port PRIVATE cxx_std_17)

# If Eigen is installed, the functions in port.cpp may take and return its matrices.
find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_FOUND)
  target_link_libraries(port PRIVATE Eigen3::Eigen)
endif()
