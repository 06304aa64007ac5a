// The functions in math:, which are those of the C library.
#include <cmath>
#include <numbers>

#include "runtime/functions/call.hpp"

namespace xsift::runtime::functions {

Value math_pi(const Call& /*call*/) { return std::numbers::pi; }
Value math_sqrt(const Call& call) { return std::sqrt(call.number(0)); }
Value math_pow(const Call& call) { return std::pow(call.number(0), call.number(1)); }
Value math_exp(const Call& call) { return std::exp(call.number(0)); }
Value math_exp10(const Call& call) { return std::pow(10.0, call.number(0)); }
Value math_log(const Call& call) { return std::log(call.number(0)); }
Value math_log10(const Call& call) { return std::log10(call.number(0)); }
Value math_sin(const Call& call) { return std::sin(call.number(0)); }
Value math_cos(const Call& call) { return std::cos(call.number(0)); }
Value math_tan(const Call& call) { return std::tan(call.number(0)); }
Value math_asin(const Call& call) { return std::asin(call.number(0)); }
Value math_acos(const Call& call) { return std::acos(call.number(0)); }
Value math_atan(const Call& call) { return std::atan(call.number(0)); }
Value math_atan2(const Call& call) { return std::atan2(call.number(0), call.number(1)); }

}  // namespace xsift::runtime::functions
