# Configured by build.ts, which first writes the adapted tutorial and config.h into the build folder.
cmake_minimum_required(VERSION 3.13)
find_package(deal.II 9.4 REQUIRED)
deal_ii_initialize_cached_variables()
project(tutorial CXX)

add_executable(tutorial main.cc)
deal_ii_setup_target(tutorial RELEASE)
target_include_directories(tutorial BEFORE PRIVATE ${CMAKE_BINARY_DIR}/adapted)
target_compile_options(tutorial PRIVATE -O2 -march=native -funroll-loops -w)
# The tutorial fixes its degree at compile time, so the kernels for run-time degrees only slow the build.
target_compile_definitions(tutorial PRIVATE NDEBUG FE_EVAL_FACTORY_DEGREE_MAX=1)
