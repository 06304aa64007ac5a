// The one file that knows Highway. It compiles the scan and the walk for each SIMD target, and lists the
// targets that the processor has.
//
// Only Highway's headers are used. Its shared library calibrates a timer when it is loaded, which takes
// longer than a whole run on a small file, so the processor is asked through the compiler instead.
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>
#include <span>
#include <utility>

#include "base/unicode.hpp"
#include "xml/parser/state.hpp"
#include "xml/text/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "xml/simd/targets.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#undef XSIFT_HAS_VECTORS
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || HWY_HAVE_SCALABLE || \
    __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#define XSIFT_HAS_VECTORS 0
#else
#define XSIFT_HAS_VECTORS 1
#endif

#if XSIFT_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace xsift::xml::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

#include "xml/simd/bits-inl.hpp"
#include "xml/simd/scan-inl.hpp"
#include "xml/simd/text-inl.hpp"
#include "xml/simd/walk-inl.hpp"

}  // namespace xsift::xml::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
#define XSIFT_KERNELS(name, target)                                                              \
  Kernels {                                                                                      \
    name, target::scan, target::walk, target::copy_lines, target::find, target::count_line_ends, \
        target::count_characters                                                                 \
  }

namespace xsift::xml {

std::vector<Kernels> vector_kernels() {
  std::vector<Kernels> kernels;
#if HWY_ARCH_X86
  __builtin_cpu_init();
  [[maybe_unused]] const bool ssse3 = __builtin_cpu_supports("ssse3");
  [[maybe_unused]] const bool sse4 =
      ssse3 && __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt");
  [[maybe_unused]] const bool avx2 = sse4 && __builtin_cpu_supports("avx2") &&
                                     __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                                     __builtin_cpu_supports("fma");
  [[maybe_unused]] const bool avx512 =
      avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#if HWY_TARGETS & HWY_AVX3_DL
  if (avx512 && __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
      __builtin_cpu_supports("avx512bitalg") && __builtin_cpu_supports("avx512vpopcntdq")) {
    kernels.push_back(XSIFT_KERNELS("AVX-512-VBMI2", N_AVX3_DL));
  }
#endif
#if HWY_TARGETS & HWY_AVX3
  if (avx512) kernels.push_back(XSIFT_KERNELS("AVX-512", N_AVX3));
#endif
#if HWY_TARGETS & HWY_AVX2
  if (avx2) kernels.push_back(XSIFT_KERNELS("AVX2", N_AVX2));
#endif
#if HWY_TARGETS & HWY_SSE4
  if (sse4) kernels.push_back(XSIFT_KERNELS("SSE4", N_SSE4));
#endif
#if HWY_TARGETS & HWY_SSSE3
  if (ssse3) kernels.push_back(XSIFT_KERNELS("SSSE3", N_SSSE3));
#endif
#elif HWY_ARCH_ARM_A64 && (HWY_TARGETS & HWY_NEON) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  kernels.push_back(XSIFT_KERNELS("NEON", N_NEON));
#endif
  return kernels;
}

}  // namespace xsift::xml
#endif
