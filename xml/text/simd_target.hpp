// Which vector instructions the tokenizer uses. The choice is made at run time and changes only the speed.
#pragma once

#include <string_view>
#include <vector>

namespace xsift::xml {

// The target that new tokenizers use, such as "AVX2". At first it is the best that the processor has.
std::string_view simd_target();

// The targets that this processor can run, best first. The last is always "scalar".
std::vector<std::string_view> simd_targets();

// Chooses the target of the tokenizers made from now on. Returns false if it is not among simd_targets().
bool set_simd_target(std::string_view name);

}  // namespace xsift::xml
