cmake_minimum_required(VERSION 3.16)
project(clients LANGUAGES CXX Fortran)

find_package(pte 0.1 REQUIRED)
add_executable(client_cpp client.cpp)
target_link_libraries(client_cpp PRIVATE pte::pte)

add_executable(client_cpp_static client.cpp)
target_link_libraries(client_cpp_static PRIVATE pte::static)

add_executable(client_fortran client.f90)
target_link_libraries(client_fortran PRIVATE pte::fortran)
