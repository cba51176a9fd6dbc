cmake_minimum_required(VERSION 3.16)
project(ceres_port C CXX)

find_package(Ceres 2.1 REQUIRED)
add_executable(ceres_port ceres_port.cpp)
target_compile_features(ceres_port PRIVATE cxx_std_17)
target_link_libraries(ceres_port PRIVATE Ceres::ceres)
