# The GPU code is built twice from one source: by nvcc, and for the host as its emulation. Both need the toolkit.
set(SUMSET_CUDA AUTO CACHE STRING "Build the GPU engines: AUTO, ON, EMULATION (no device code) or OFF")
set(SUMSET_GPU_COSTS "" CACHE STRING "The planner's GPU constants, as `scripts/bench gpu --calibrate` prints them")

set(SUMSET_CUDA_RUNTIME static CACHE STRING "The CUDA runtime to link: static, shared, or the path of a library")

if(SUMSET_GPU_COSTS)
  target_compile_definitions(sumset_core PUBLIC "SUMSET_GPU_COSTS=${SUMSET_GPU_COSTS}")
endif()

if(SUMSET_CUDA STREQUAL ON)
  find_package(CUDAToolkit 12.4 REQUIRED)
elseif(SUMSET_CUDA)
  find_package(CUDAToolkit 12.4 QUIET)
endif()
if(NOT SUMSET_CUDA OR NOT CUDAToolkit_FOUND)
  message(STATUS "sumset: building without the GPU engines")
  return()
endif()

# Since CUDA 13 Thrust and CUB have a folder of their own.
set(toolkit_includes ${CUDAToolkit_INCLUDE_DIRS})
list(TRANSFORM CUDAToolkit_INCLUDE_DIRS APPEND /cccl OUTPUT_VARIABLE cccl_includes)
add_library(sumset_emulation OBJECT gpu/device/emulated_stream.cpp)
sumset_target(sumset_emulation)
target_include_directories(sumset_emulation PRIVATE include .)
target_include_directories(sumset_emulation SYSTEM PRIVATE ${cccl_includes} ${toolkit_includes})
target_compile_definitions(sumset_emulation PRIVATE THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP
                                                    THRUST_CUB_WRAPPED_NAMESPACE=sumset_host)
if(SUMSET_SANITIZE MATCHES undefined)
  # Thrust chooses its system by binding a reference to a null pointer, which it never reads.
  target_compile_options(sumset_emulation PRIVATE -fno-sanitize=null)
endif()
target_compile_definitions(sumset_core PRIVATE SUMSET_HAS_EMULATION)
target_sources(sumset_core INTERFACE $<TARGET_OBJECTS:sumset_emulation>)
if(SUMSET_CUDA STREQUAL EMULATION)
  return()
endif()

if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
  set(CMAKE_CUDA_ARCHITECTURES 75) # with PTX, which the driver compiles for any later device
endif()
if(NOT CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE})
endif()
set(CMAKE_CUDA_RUNTIME_LIBRARY None) # it is named below
enable_language(CUDA)
add_library(sumset_cuda OBJECT gpu/device/cuda_stream.cu)
set_target_properties(sumset_cuda PROPERTIES CUDA_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
target_include_directories(sumset_cuda PRIVATE include .)
target_compile_definitions(sumset_cuda PRIVATE THRUST_CUB_WRAPPED_NAMESPACE=sumset_device)
# CMake learnt CUDA's C++20 only in 3.25.2.
target_compile_options(sumset_cuda PRIVATE -std=c++20 --expt-relaxed-constexpr --fmad=false -Xptxas=--warn-on-spills)
if(SUMSET_WERROR)
  target_compile_options(sumset_cuda PRIVATE --Werror=all-warnings -Xptxas=--warning-as-error)
endif()
target_compile_definitions(sumset_core PRIVATE SUMSET_HAS_CUDA)
target_sources(sumset_core INTERFACE $<TARGET_OBJECTS:sumset_cuda>)
# The static runtime loads the driver only if it is there.
if(SUMSET_CUDA_RUNTIME STREQUAL static)
  target_link_libraries(sumset_core PUBLIC CUDA::cudart_static)
elseif(SUMSET_CUDA_RUNTIME STREQUAL shared)
  target_link_libraries(sumset_core PUBLIC CUDA::cudart)
else()
  target_link_libraries(sumset_core PUBLIC ${SUMSET_CUDA_RUNTIME})
endif()
